"""Tests the options of gst-itu conform that make a delivery: names, trimming, timecode, line-up and legal levels."""

import math
import os
import subprocess

from delivery import BT709, EXTENSIONS, IS_SLOW, Deliveries
from harness import TOOL, main


class Names(Deliveries):
    def setUp(self):
        super().setUp()
        self.make_clip("a.mkv", *f"-f lavfi -i sine=d=0.08 -c:v ffv1 -c:a flac {BT709}".split(), source="testsrc2=s=64x36:d=0.08")

    def test_one_bad_file_does_not_stop_the_rest(self):
        self.store("bad.mov", b"not a movie" * 100)
        self.store("b.mkv", self.load("a.mkv"))
        output = self.tool("conform --profile ffv1 a.mkv bad.mov missing.mov b.mkv", 2)
        self.assertIn("Summary: 2 of 4 files done.", output)
        self.assertEqual(sorted(os.listdir(self.folder / "out")), ["a-bt709.mkv", "a-bt709.png", "b-bt709.mkv", "b-bt709.png"])

    def test_the_summary_follows_an_output_that_a_later_one_renames(self):
        (self.folder / "other").mkdir()
        self.store("other/a.mkv", self.load("a.mkv"))
        output = self.tool("conform a.mkv other/a.mkv")
        self.assertIn(" a.mkv -> out/a-bt709.1.mov\n  done    other/a.mkv -> out/a-bt709.mov", output)
        self.assertIn("Change: The picture is converted from I420 to v210.", output)

    def test_a_second_run_replaces_its_own_output(self):
        for options in ["--profile h264", "--profile ffv1", "--profile dnxhd --system 576p50"] * 2:
            self.assertNotIn("Kept:", self.tool(f"conform {options} a.mkv"))

    def test_to_names_the_file_and_guards_others(self):
        self.assertRegex(self.tool("conform --profile prores-hq --to sub/b.MOV a.mkv"), r"Read back: QuickTime.*prores, 64x36")
        self.assertEqual(os.listdir(self.folder / "sub"), ["b.MOV"])
        before = self.load("sub/b.MOV"), self.load("a.mkv")
        os.symlink("a.mkv", self.folder / "link.mkv")
        for words, cause in [
            ("--to sub/b.MOV", "--overwrite"),
            ("--profile ffv1 --overwrite --to a.mkv", "same file"),
            ("--profile ffv1 --overwrite --to link.mkv", "same file"),
            ("--to c.mxf", "xdcam-hd422 or dnxhd"),
            ("--to c.mov a.mkv", "one file"),
            ("--to c.mov --start 9", "outside the video"),
            ("--to c.mov --start 0.04 --end 0.04", "no frame"),
            ("--to c.mov --timecode 10:00:00;00", "drop-frame"),
            ("--to c.mov --tracks 2", "has 1 channel"),
            ("--to c.mov --slate x", "needs --lineup"),
            ("--to c.mov --lineup", "Give --system"),
            ("--to c.mov --loudness 23", "r128"),
        ]:
            self.assertIn(cause, self.tool(f"conform {words} a.mkv", 2))
        self.assertEqual((self.load("sub/b.MOV"), self.load("a.mkv")), before)
        self.assertEqual(sorted(os.listdir(self.folder)), ["a.mkv", "link.mkv", "sub"])
        self.tool("conform --overwrite --to sub/b.MOV a.mkv")
        self.assertEqual(self.probe("sub/b.MOV", "codec_name"), "v210")

    def test_pipes_work_at_both_ends(self):
        for options in ["--profile y4m", "--profile ffv1", "--profile h264", "--end 0.08", "--profile prores-hq --legalize"]:
            command = [TOOL, "conform", *options.split(), "--to", "-", "-"]
            result = subprocess.run(command, input=self.load("a.mkv"), capture_output=True, cwd=self.folder, timeout=self.patience)
            self.assertEqual(result.returncode, 0, result.stderr)
            self.store("piped", result.stdout)
            self.assertEqual(self.probe("piped", "nb_read_frames"), "2")
            self.assertEqual(sorted(os.listdir(self.folder)), ["a.mkv", "piped"])


class Timing(Deliveries):
    def make_numbered_clip(self, name, rate, *options):
        """Frame n has the luma 20 + 2n, and sample n has the value n / 2^23."""
        picture = f"nullsrc=s=64x36:r={rate}:d=2,geq=20+2*N:128:128"
        self.make_clip(name, "-f", "lavfi", "-i", "aevalsrc=n/8388608:s=48000:d=2", "-c:a", "pcm_s24le", *BT709.split(), *options, source=picture)

    def test_start_and_end_are_exact_to_the_frame_and_the_sample(self):
        self.make_numbered_clip("a.mov", "30000/1001", *"-c:v libx264 -qp 1 -g 20 -timecode 00:00:59;10".split())
        # Drop-frame skips the labels ;00 and ;01 of that minute.
        for options in ["--start 00:01:00;05 --end 00:01:00;12", "--start 0.767 --end 1.001"]:
            self.tool(f"conform {options} --overwrite --to b.mov a.mov")
            self.assertEqual(self.lumas("b.mov"), [20 + 2 * frame for frame in range(23, 30)])
            self.assertEqual(self.timecode("b.mov"), "00:01:00;05")
            first = round(23 * 1601.6)
            self.assertEqual([round(sample * 2**23) for sample in self.sound("b.mov")], list(range(first, first + round(7 * 1601.6))))

    def test_a_start_on_any_picture_becomes_the_first_field(self):
        self.make_numbered_clip("a.mkv", 50, "-c:v", "ffv1")
        self.tool("conform --system 576i50 --profile ffv1 --start 00:00:00:07 --end 0.22 --timecode 23:59:59:24 --to b.mkv a.mkv")
        fields = self.ffmpeg("-i b.mkv -an -vf separatefields,extractplanes=y,crop=1:1 -f rawvideo -")
        self.assertEqual(list(memoryview(fields).cast("H")), [4 * (20 + 2 * frame) for frame in range(7, 11)])
        self.assertEqual((self.timecode("b.mkv"), len(self.sound("b.mkv"))), ("23:59:59:24", 2 * 1920))

    def test_the_lineup_runs_into_the_programme(self):
        self.make_numbered_clip("a.mkv", 25, "-c:v", "ffv1")
        profile, system = ("xdcam-hd422", "1080i50") if IS_SLOW else ("v210", "576i50")
        name = "b" + EXTENSIONS[profile]
        options = f"--system {system} --profile {profile} --lineup --end 0.2 --timecode 10:00:00:00 --to {name} a.mkv"
        self.assertNotIn("boxes", self.call(TOOL, "conform", "--slate", "Björk: <b>Æði</b>, ep. 3", *options.split()).stdout.decode())
        self.assertEqual(self.timecode(name), "09:59:30:00")
        lumas, sound = self.lumas(name), self.sound(name)
        self.assertEqual(len(lumas), 755)
        self.assertEqual([(luma > 100, luma > 17) for luma in lumas[:675]], [(True, True)] * 500 + [(False, True)] * 175)
        self.assertEqual(lumas[675:], [16] * 75 + [20, 22, 24, 26, 28])
        self.assertAlmostEqual(20 * math.log10(max(sound[959_000:960_000])), -18, delta=0.01)
        self.assertFalse(any(sound[960_000:1_440_001]))
        self.assertEqual([round(sample * 2**23) for sample in sound[1_440_000:]], list(range(5 * 1920)))


class Levels(Deliveries):
    def test_the_delivered_file_is_legal_and_its_legal_part_is_untouched(self):
        # The left half is far outside the limits, in small blocks that ring. The right half is just inside them.
        wild = "if(lt(X,W/2),255*mod(floor((X+{0}*N)/{1})+floor(Y/{1}),2),{2})"
        picture = f"nullsrc=s=1280x720:r=50:d=0.08,format=yuv422p,geq='{wild.format(1, 11, 244)}':'{wild.format(2, 7, 128)}':'{wild.format(3, 9, 128)}'"
        self.make_clip("a.mkv", "-c:v", "ffv1", *BT709.split(), source=picture)
        self.tool("check a.mkv", 1)
        needed_headroom = False
        for profile in EXTENSIONS if IS_SLOW else ["xdcam-hd422", "ffv1"]:
            with self.subTest(profile=profile):
                name = profile + EXTENSIONS[profile]
                needed_headroom |= "further inside" in self.tool(f"conform --profile {profile} --legalize --to {name} a.mkv")
                self.tool("check " + name)
                right = self.ffmpeg(f"-i {name} -vf crop=500:720:780:0,extractplanes=y -pix_fmt gray -f rawvideo -")
                self.assertAlmostEqual(sum(right[::97]) / len(right[::97]), 244, delta=1.01)
        self.assertTrue(needed_headroom)

    def test_bars_pass_in_every_profile_and_legal_pictures_do_not_change(self):
        self.tool("generate --system 720p50 --seconds 0.04 bars.mov")
        self.tool("generate --system 720p50 --seconds 0.04 --pattern staircase legal.mov")
        for profile in EXTENSIONS if IS_SLOW else ["dnxhd"]:
            with self.subTest(profile=profile):
                name = "b" + EXTENSIONS[profile]
                self.tool(f"conform --profile {profile} --legalize --overwrite --to {name} bars.mov")
                self.tool("check " + name)
                hashes = set()
                for option in ["", "--legalize"]:
                    self.tool(f"conform --profile {profile} {option} --overwrite --to {name} legal.mov")
                    hashes.add(self.ffmpeg(f"-i {name} -an -f md5 -"))
                self.assertEqual(len(hashes), 1)


if __name__ == "__main__":
    main()
