"""gst-itu conform."""

import os

from harness import TOOLS, InFolder, main

CONFORM = [TOOLS / "gst-itu", "conform"]


class ConvertFile(InFolder):
    def test_without_a_file_it_makes_and_converts_a_clip(self):
        said = self.call(*CONFORM).stdout.decode()
        for part in ["Found: 720x576", "primaries bt470bg", "100%", "Wrote: out/sample-sd-bt709.png"]:
            self.assertIn(part, said)
        entries = "codec_name,color_space,color_transfer,color_primaries,nb_read_frames"
        self.assertEqual(self.probe("out/sample-sd-bt709.mov", entries), "v210,bt709,bt709,bt709,50")
        self.assertEqual(self.probe("out/sample-sd-bt709.png", "width,height"), "785,576")

    def test_ffmpeg_reads_the_exact_values_whatever_the_name(self):
        name = "-a b ! 'é\" $(c).png"
        self.make_clip(name, "-frames:v", "1", source="color=0xff0000:s=48x16,format=rgb24")
        self.call(*CONFORM, "--", name)
        movie = "out/" + name.replace(".png", "-bt709.mov")
        raw = self.call("ffmpeg", "-v", "error", "-i", movie, "-f", "rawvideo", "-").stdout
        codes = memoryview(raw).cast("H")
        self.assertEqual((codes[0], codes[48 * 16], codes[-1]), (250, 409, 960))

    def test_a_file_that_cannot_be_decoded_gets_one_line_and_leaves_nothing(self):
        (self.folder / "empty.mp4").touch()
        (self.folder / "text.mov").write_text("not video\n" * 50)
        self.make_clip("sound.wav", source="sine=d=0.2")
        for name in ["empty.mp4", "text.mov", "sound.wav", "missing.mkv", "."]:
            result = self.call(*CONFORM, "--", name, check=False)
            lines = (result.stdout + result.stderr).decode().splitlines()
            self.assertEqual((result.returncode, len(lines)), (2, 1), lines)
            self.assertIn(f"'{name}'", lines[0])
            self.assertEqual(list(self.folder.glob("out/*")), [])

    def test_the_sound_is_kept_sample_for_sample(self):
        def samples(name):
            return self.call("ffmpeg", "-v", "error", "-i", name, "-f", "s24le", "-").stdout

        for channels, options, made in [("2", [], "bt709"), ("6", ["--system", "576i50"], "576i50")]:
            sound = ["-f", "lavfi", "-i", "sine=d=0.4:r=48000", "-ac", channels, "-c:a", "flac"]
            self.make_clip(f"{channels}.mkv", *sound, "-c:v", "mpeg4")
            self.call(*CONFORM, *options, f"{channels}.mkv")
            self.assertTrue(samples(f"out/{channels}-{made}.mov") == samples(f"{channels}.mkv"))

    def test_a_file_that_was_cut_short_is_noted(self):
        self.make_clip("a.mp4", "-c:v", "mpeg4", "-movflags", "faststart", source="testsrc2=d=2")
        self.assertNotIn(b"cut short", self.call(*CONFORM, "--", "a.mp4").stdout)
        os.truncate(self.folder / "a.mp4", (self.folder / "a.mp4").stat().st_size // 2)
        self.assertIn(b"cut short", self.call(*CONFORM, "--", "a.mp4").stdout)

    def test_what_quicktime_cannot_hold_is_named(self):
        self.make_clip("tiny.png", "-frames:v", "1", source="color=s=48x8")
        self.assertIn(b"16x16", self.call(*CONFORM, "--", "tiny.png", check=False).stderr)

    def test_the_input_is_never_overwritten(self):
        self.make_clip("a-bt709.mov", "-c:v", "mpeg4")
        (self.folder / "a.mov").symlink_to("a-bt709.mov")
        before = (self.folder / "a.mov").read_bytes()
        self.assertIn(b"same file", self.call(*CONFORM, "-o", ".", "a.mov", check=False).stderr)
        self.assertEqual((self.folder / "a.mov").read_bytes(), before)


if __name__ == "__main__":
    main()
