"""Tests gst-itu conform: its pictures, sound and timecode, and its errors."""

import os

from harness import TOOL, InFolder, main

CONFORM = [TOOL, "conform"]


class Conform(InFolder):
    def test_without_a_file_it_makes_and_converts_a_clip(self):
        output = self.call(*CONFORM).stdout.decode()
        for part in ["Found: 720x576", "primaries bt470bg", "100%", "Wrote: out/sample-sd-bt709.png"]:
            self.assertIn(part, output)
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
        for channels, options, made in [("2", [], "bt709"), ("6", ["--system", "576i50"], "576i50")]:
            sound = ["-f", "lavfi", "-i", "sine=d=0.4:r=48000", "-ac", channels, "-c:a", "flac"]
            self.make_clip(f"{channels}.mkv", *sound, "-c:v", "mpeg4")
            self.call(*CONFORM, *options, f"{channels}.mkv")
            self.assertTrue(self.ffmpeg(f"-i out/{channels}-{made}.mov -f s24le -") == self.ffmpeg(f"-i {channels}.mkv -f s24le -"))

    def test_a_hole_in_the_sound_is_filled_and_the_rest_keeps_its_time(self):
        sound = ["-f", "lavfi", "-i", "aevalsrc=t/2:s=48000:n=4800:d=1,aselect='not(between(t,0.25,0.45))'"]
        self.make_clip("a.mkv", *sound, "-c:a", "pcm_s16le", "-c:v", "mpeg4", source="color=s=64x48:d=1")
        output = self.tool("conform a.mkv")
        self.assertIn("200 ms of holes filled", output)
        self.assertEqual(output.count("holes filled"), 1, "The element's warning repeats the line about the sound.")
        ramp = memoryview(self.ffmpeg("-i out/a-bt709.mov -f s16le -")).cast("h")
        self.assertEqual([len(ramp), ramp[12000], ramp[19200], ramp[36000]], [48000, 4096, 0, 12288])

        # During a long hole, the demuxer sends gaps while the decoder still holds sound.
        sound = ["-f", "lavfi", "-i", "sine=r=48000:d=9,aselect='not(between(t,1,8))'"]
        self.make_clip("b.ts", *sound, "-c:a", "aac", source="color=s=64x48:d=9")
        self.assertRegex(self.call(*CONFORM, "b.ts").stdout, rb"; (69|70)\d\d ms of holes filled with silence\n")

    def test_sound_that_cannot_be_read_is_an_error_unless_it_is_left_out(self):
        self.make_clip("a.mkv", "-f", "lavfi", "-i", "sine=d=0.4", "-c:a", "flac", "-c:v", "mpeg4")
        self.store("a.mkv", self.load("a.mkv").replace(b"A_FLAC", b"A_NONE"))
        result = self.call(*CONFORM, "a.mkv", check=False)
        self.assertTrue(result.returncode == 2 and b"--no-sound" in result.stderr, result)
        self.call(*CONFORM, "--no-sound", "a.mkv")

    def test_retiming_does_not_leave_the_sound_behind(self):
        self.make_clip("a.mkv", "-f", "lavfi", "-i", "sine=d=1", "-c:v", "mpeg4", "-c:a", "flac", source="color=s=64x48:r=24:d=1")
        self.call(*CONFORM, "--system", "576i50", "--set", "allow-retime=true", "a.mkv")
        self.assertEqual(len(self.ffmpeg("-i out/a-576i50.mov -f s16le -")) // 2, round(44100 * 24 / 25))

    def test_frames_reuse_their_memory(self):
        self.make_clip("a.mkv", "-c:v", "mpeg4", source="color=s=64x48:r=25:d=2")
        log = self.call("env", "GST_DEBUG=bufferpool:6", *CONFORM, "--system", "576i50", "a.mkv").stderr
        self.assertIn(log.count(b"allocated buffer"), range(1, 20))

    def test_trimmed_short_and_late_tracks_are_read_whole(self):
        def clip(name, *sound):
            self.make_clip(name, *sound, "-c:v", "mpeg4", "-g", "25", "-c:a", "pcm_s16le", source="color=s=64x48:d=4")

        clip("whole.mov", "-f", "lavfi", "-i", "aevalsrc=0.5:s=48000:d=4")
        self.call("ffmpeg", "-ss", "0.92", "-i", "whole.mov", "-t", "2.2", "-c", "copy", "trimmed.mov")
        clip("short.mov", "-f", "lavfi", "-i", "aevalsrc=0.5:s=48000:d=0.5")
        clip("late.mov", "-itsoffset", "1", "-f", "lavfi", "-i", "aevalsrc=0.5:s=48000:d=4")
        self.call("ffmpeg", "-i", "whole.mov", "-c:a", "copy", "-pix_fmt", "yuv420p", "-output_ts_offset", "3", "offset.mov")
        for name, frames, seconds in [("trimmed", 55, 2.2), ("short", 100, 0.5), ("late", 100, 4), ("offset", 100, 4)]:
            with self.subTest(name=name):
                self.call(*CONFORM, name + ".mov")
                self.assertEqual(self.probe(f"out/{name}-bt709.mov", "nb_read_frames"), str(frames))
                sound = self.ffmpeg(f"-i out/{name}-bt709.mov -f s16le -")
                self.assertAlmostEqual(sound.count(b"\0\x40") / 48000, seconds, delta=0.03)

    def test_the_rate_is_steady_when_matroskas_sound_starts_first(self):
        self.make_clip("a.mp4", "-f", "lavfi", "-i", "sine=d=0.4:r=48000", "-pix_fmt", "yuv420p")
        self.call("ffmpeg", "-i", "a.mp4", "-c", "copy", "a.mkv")
        self.call(*CONFORM, "a.mkv")
        self.assertEqual(self.probe("out/a-bt709.mov", "avg_frame_rate"), "25/1")

    def test_sound_that_changes_its_format_is_converted_with_a_note(self):
        for part, (rate, channels) in enumerate([(48000, 2), (32000, 1)]):
            sound = ["-f", "lavfi", "-i", f"sine=d=0.4:r={rate}", "-ac", str(channels)]
            self.make_clip(f"{part}.ts", *sound, "-output_ts_offset", str(1 + part * 0.4))
        self.store("a.ts", self.load("0.ts"), self.load("1.ts"))
        self.assertRegex(self.call(*CONFORM, "a.ts").stdout, b"2 channels at 48000 Hz.*converted from 1 channel at 32000 Hz")

    def test_a_file_that_was_cut_short_fails_but_one_with_longer_sound_is_whole(self):
        options = ["-f", "lavfi", "-i", "sine=d=3", "-c:v", "mpeg4", "-movflags", "faststart"]
        self.make_clip("a.mp4", *options, source="color=gray:s=64x48:d=2,noise=c0s=9:c0f=t")
        for command in [CONFORM, [*CONFORM, "--no-sound"], [TOOL, "check"]]:
            self.assertNotIn(b"cut short", self.call(*command, "a.mp4").stdout)
        os.truncate(self.folder / "a.mp4", (self.folder / "a.mp4").stat().st_size // 2)
        self.assertIn("cut short", self.tool("conform a.mp4", 1))

    def test_its_own_files_keep_their_bits_shape_and_timecode(self):
        for system, start, scan in [("576i50", "10:00:00:00", "auto"), ("483p59.94", "23:59:00;04", "auto"),
                                    ("1080psf25", "01:02:03:04", "progressive")]:
            with self.subTest(system=system):
                options = ["--system", system, "--pattern", "geometry", "--seconds", "0.08", "--timecode", start]
                self.call(TOOL, "generate", *options, "a.mov")
                self.call(*CONFORM, "--system", system, "--set", f"in-scan={scan}", "a.mov")
                made = f"out/a-{system}.mov"
                self.assertTrue(self.ffmpeg(f"-i {made} -f rawvideo -") == self.ffmpeg("-i a.mov -f rawvideo -"))
                self.assertEqual(self.probe(made, "codec_name:stream_tags=timecode"), "v210," + start)

    def test_timecode_and_pixel_aspect_come_from_other_writers_too(self):
        for name, codec, rate, start in [("a.mov", "v210", "30000/1001", "09:59:00;02"), ("b.mov", "prores", "24000/1001", "23:00:01:23"),
                                         ("c.mxf", "mpeg2video", "25", "10:00:00:00")]:
            with self.subTest(name=name):
                self.make_clip(name, "-c:v", codec, "-timecode", start, source=f"testsrc2=s=192x144:d=0.2:r={rate},setsar=4/3")
                self.call(*CONFORM, name)
                self.assertEqual(self.probe(f"out/{name[0]}-bt709.mov", "sample_aspect_ratio:stream_tags=timecode"), "4:3," + start)

    def test_any_size_can_be_written(self):
        for size in ["48x8", "2x4", "7x5", "50x9"]:
            self.make_clip(f"{size}.png", "-frames:v", "1", source=f"color=white:s=64x64,format=rgb24,crop={size.replace('x', ':')}")
            self.call(*CONFORM, f"{size}.png")
            codes = memoryview(self.ffmpeg(f"-i out/{size}-bt709.mov -f rawvideo -")).cast("H")
            width, height = map(int, size.split("x"))
            self.assertEqual(list(codes[: width * height]), [940] * width * height, size)

    def test_the_input_is_never_overwritten(self):
        self.make_clip("a-bt709.mov", "-c:v", "mpeg4")
        (self.folder / "a.mov").symlink_to("a-bt709.mov")
        before = self.load("a.mov")
        self.assertIn(b"same file", self.call(*CONFORM, "-o", ".", "a.mov", check=False).stderr)
        self.assertEqual(self.load("a.mov"), before)


if __name__ == "__main__":
    main()
