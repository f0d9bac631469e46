"""What the tests of commands share. Each takes the arguments SOURCE_ROOT and TOOLS_FOLDER."""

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


# A program that is not instrumented needs the sanitizer's library before it loads the plugin.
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
    patience = int(os.environ.get("ITU_PATIENCE", "120"))  # seconds
    environment = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *command, check=True):
        result = subprocess.run(
            command, cwd=self.folder, env=self.environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=self.patience
        )
        complaint = re.search(rb"Sanitizer|runtime error|Leaks detected|-CRITICAL", result.stderr)
        self.assertFalse(complaint, (command, result.stderr.decode(errors="replace")[:4000]))
        if check:
            self.assertEqual(result.returncode, 0, (command, result.stdout[-900:], result.stderr))
        return result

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
