"""Runs what users type: every pipeline in the docs, and the program behind scripts/run.

Usage: commands_test.py SOURCE_ROOT CONVERT_FILE SYSTEMS_TABLE
"""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT, CONVERT_FILE, SYSTEMS_TABLE = (Path(argument).resolve() for argument in sys.argv[1:4])


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *command, check=True):
        result = subprocess.run(command, cwd=self.folder, capture_output=True, timeout=120)
        if check:
            self.assertEqual(result.returncode, 0, (command, result.stdout[-900:], result.stderr))
        return result

    def make_clip(self, name, *options, source="testsrc2=s=320x240:d=0.4"):
        self.call("ffmpeg", "-v", "error", "-f", "lavfi", "-i", source, *options, "file:" + name)

    def probe(self, name, entries):
        options = ["-v", "error", "-count_frames", "-of", "csv=p=0", "-show_entries"]
        return self.call("ffprobe", *options, "stream=" + entries, name).stdout.decode().strip()


class Docs(InFolder):
    def test_every_pipeline_runs(self):
        self.make_clip("input.mp4", "-c:v", "mpeg4")
        count = 0
        for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
            text = page.read_text().replace("\\\n", " ")
            for command in re.findall(r"^(?:.* )?(gst-launch-1\.0 .*)$", text, re.MULTILINE):
                with self.subTest(page=page.name, command=command):
                    self.assertNotIn(b"WARNING", self.call("bash", "-c", command).stderr)
                count += 1
        self.assertGreater(count, 5)

    def test_a_file_of_another_system_is_told_why(self):
        self.make_clip("input.mp4", "-c:v", "mpeg4", source="testsrc2=s=1280x720:d=0.1")
        for between in ["", "ituconvert !"]:
            chain = f"filesrc location=input.mp4 ! decodebin ! {between} itusystem system=720p50"
            # The log has each bus message; gst-launch may stop before it has printed a warning.
            command = ["gst-launch-1.0", "--gst-debug=itu:2", *chain.split(), "!", "fakesink"]
            self.assertIn(b"framerate is 25/1, not 50/1", self.call(*command, check=False).stderr)

    def test_the_systems_table_is_the_codes(self):
        self.assertEqual(self.call(SYSTEMS_TABLE).stdout, (ROOT / "docs/systems.md").read_bytes())


class ConvertFile(InFolder):
    def test_without_a_file_it_makes_and_converts_a_clip(self):
        said = self.call(CONVERT_FILE, "out").stdout.decode()
        for part in ["Found: 720x576", "primaries bt470bg", "100%", "Wrote: out/sample-sd-bt709.png"]:
            self.assertIn(part, said)
        entries = "codec_name,color_space,color_transfer,color_primaries,nb_read_frames"
        self.assertEqual(self.probe("out/sample-sd-bt709.mov", entries), "v210,bt709,bt709,bt709,50")
        self.assertEqual(self.probe("out/sample-sd-bt709.png", "width,height"), "785,576")

    def test_ffmpeg_reads_the_exact_values_whatever_the_name(self):
        name = "-a b ! 'é\" $(c).png"
        self.make_clip(name, "-frames:v", "1", source="color=0xff0000:s=48x16,format=rgb24")
        self.call(CONVERT_FILE, "out", name)
        movie = "out/" + name.replace(".png", "-bt709.mov")
        raw = self.call("ffmpeg", "-v", "error", "-i", movie, "-f", "rawvideo", "-").stdout
        codes = memoryview(raw).cast("H")
        self.assertEqual((codes[0], codes[48 * 16], codes[-1]), (250, 409, 960))

    def test_a_file_that_cannot_be_decoded_gets_one_line_and_leaves_nothing(self):
        (self.folder / "empty.mp4").touch()
        (self.folder / "text.mov").write_text("not video\n" * 50)
        self.make_clip("sound.wav", source="sine=d=0.2")
        for name in ["empty.mp4", "text.mov", "sound.wav", "missing.mkv", "."]:
            result = self.call(CONVERT_FILE, "out", name, check=False)
            lines = (result.stdout + result.stderr).decode().splitlines()
            self.assertEqual((result.returncode, len(lines)), (1, 1), lines)
            self.assertIn(f"'{name}'", lines[0])
            self.assertEqual(os.listdir(self.folder / "out"), [])

    def test_a_file_that_was_cut_short_is_noted(self):
        self.make_clip("a.mp4", "-c:v", "mpeg4", "-movflags", "faststart", source="testsrc2=d=2")
        self.assertNotIn(b"cut short", self.call(CONVERT_FILE, "out", "a.mp4").stdout)
        os.truncate(self.folder / "a.mp4", (self.folder / "a.mp4").stat().st_size // 2)
        self.assertIn(b"cut short", self.call(CONVERT_FILE, "out", "a.mp4").stdout)

    def test_what_quicktime_cannot_hold_is_named(self):
        self.make_clip("tiny.png", "-frames:v", "1", source="color=s=48x8")
        self.assertIn(b"16x16", self.call(CONVERT_FILE, "out", "tiny.png", check=False).stderr)

    def test_the_input_is_never_overwritten(self):
        self.make_clip("a-bt709.mov", "-c:v", "mpeg4")
        (self.folder / "a.mov").symlink_to("a-bt709.mov")
        before = (self.folder / "a.mov").read_bytes()
        self.assertIn(b"same file", self.call(CONVERT_FILE, ".", "a.mov", check=False).stderr)
        self.assertEqual((self.folder / "a.mov").read_bytes(), before)


if __name__ == "__main__":
    outcome = unittest.main(argv=sys.argv[:1], exit=False).result
    failed = min(len(outcome.failures) + len(outcome.errors), outcome.testsRun)
    print(f"{outcome.testsRun - failed} passed, {failed} failed")
    sys.exit(0 if outcome.wasSuccessful() else 1)
