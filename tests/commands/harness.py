"""The base class and the main() of every test in this folder.

Usage: python3 NAME_test.py SOURCE_ROOT TOOLS_FOLDER [ARGUMENTS FOR UNITTEST]
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT, TOOLS = (Path(argument).resolve() for argument in sys.argv[1:3])
TOOL = TOOLS / "gst-itu"

# A program that was built without a sanitizer must preload its library to load a sanitized plugin.
IS_SANITIZED = bool(os.environ.get("ITU_PRELOAD"))
PRELOADED = ["env", "LD_PRELOAD=" + os.environ["ITU_PRELOAD"]] if IS_SANITIZED else []
if IS_SANITIZED:
    WRAPPERS = tempfile.TemporaryDirectory()
    for program in ["gst-launch-1.0", "gst-inspect-1.0"]:
        wrapper = Path(WRAPPERS.name) / program
        wrapper.write_text(f'#!/bin/sh\nexec {shlex.join([*PRELOADED, shutil.which(program)])} "$@"\n')
        wrapper.chmod(0o755)
    os.environ["PATH"] = f"{WRAPPERS.name}:{os.environ['PATH']}"


class InFolder(unittest.TestCase):
    """Each test runs its commands in a temporary folder of its own."""

    patience = int(os.environ.get("ITU_PATIENCE", "120"))  # The time limit of one command, in seconds.
    environment = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *command, check=True):
        """A sanitizer report or a critical GLib message always fails. With `check`, so does any exit status but 0."""
        result = subprocess.run(
            command, cwd=self.folder, env=self.environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=self.patience
        )
        report = re.search(rb"Sanitizer|runtime error|Leaks detected|-CRITICAL", result.stderr)
        self.assertFalse(report, (command, result.stderr.decode(errors="replace")[:4000]))
        if check:
            self.assertEqual(result.returncode, 0, (command, result.stdout[-900:], result.stderr))
        return result

    def tool(self, words, status=0):
        """Runs gst-itu, checks its exit status, and returns all that it printed."""
        result = self.call(TOOL, *words.split(), check=False)
        output = (result.stdout + result.stderr).decode()
        self.assertEqual(result.returncode, status, output)
        return output

    def ffmpeg(self, words, *more):
        """`words` is split at its spaces. An argument that contains a space goes in `more`."""
        return self.call("ffmpeg", "-nostdin", "-v", "error", "-y", *words.split(), *more).stdout

    def load(self, name):
        return bytearray((self.folder / name).read_bytes())

    def store(self, name, *parts):
        (self.folder / name).write_bytes(b"".join(parts))

    def launch(self, chain, *options, check=True):
        return self.call("gst-launch-1.0", *options, *chain.split(), check=check)

    def make_clip(self, name, *options, source="testsrc2=s=320x240:d=0.4"):
        self.call("ffmpeg", "-v", "error", "-f", "lavfi", "-i", source, *options, "file:" + name)

    def probe(self, name, entries):
        options = ["-v", "error", "-select_streams", "v", "-count_frames", "-of", "csv=p=0", "-show_entries"]
        return self.call("ffprobe", *options, "stream=" + entries, name).stdout.decode().strip()


def main():
    outcome = unittest.main(argv=sys.argv[:1] + sys.argv[3:], exit=False).result
    failed = min(len(outcome.failures) + len(outcome.errors), outcome.testsRun)
    print(f"{outcome.testsRun - failed - len(outcome.skipped)} passed, {failed} failed")
    sys.exit(0 if outcome.wasSuccessful() else 1)
