"""Reads every usual container with its usual codecs, first whole and then damaged, and compares with FFmpeg.

ITU_DAMAGE_TRIALS is the number of damaged files for each row. With ITU_EVERY_NTH set to N, only every
Nth damaged file is tried, and the test of seeking takes only every Nth row.
"""

import os
import random
from collections import namedtuple
from fractions import Fraction

from harness import IS_SANITIZED, TOOL, main
from media import BT709, IS_OTHER_FFMPEG, SECOND, SOUND_TOLERANCE, MediaTest, frame_times

Row = namedtuple("Row", "name size rate scan range video sound layout")
X264 = "libx264 -preset veryfast -g 6 -bf 2"
X265 = "libx265 -x265-params log-level=none:keyint=6:pools=1"
MPEG2 = "mpeg2video -q:v 3 -g 6 -bf 2"
NTSC = "30000/1001"
# The range is None if the file cannot state one.
ROWS = [Row(*row) for row in [
    ("prores.mov", "192x128", "25", "tff", "tv", "prores_ks -pix_fmt yuv422p10le", "pcm_s24le", "5.1(side)"),
    ("prores-bff.mov", "192x128", NTSC, "bff", "tv", "prores_ks -pix_fmt yuv422p10le", "pcm_s16be", "stereo"),
    ("v210.mov", "200x120", "25", "bff", None, "v210", "pcm_s16le", "mono"),
    ("2vuy.mov", "192x128", "25", "tff", None, "rawvideo -pix_fmt uyvy422 -vtag 2vuy", "pcm_s32le", "stereo"),
    ("dnxhr.mov", "256x128", "24000/1001", None, "tv", "dnxhd -profile:v dnxhr_hqx -pix_fmt yuv422p10le", "pcm_s24be", "7.1"),
    ("dv.mov", "720x480", NTSC, "bff", None, "dvvideo -pix_fmt yuv411p", "pcm_s16le", "stereo"),
    ("h264.mp4", "192x128", "60000/1001", None, "pc", f"{X264} -pix_fmt yuv420p", "aac", "stereo"),
    ("h264-tff.mp4", "192x128", "25", "tff", "tv", f"{X264} -pix_fmt yuv422p10le", "ac3", "5.1(side)"),
    ("fragments.mp4", "192x128", "30", None, "tv", f"{X264} -pix_fmt yuv420p -movflags frag_keyframe+empty_moov+delay_moov", "aac", "mono"),
    ("hevc.mp4", "192x128", "50", None, "pc", f"{X265} -pix_fmt yuv420p10le", "alac", "stereo"),
    ("xdcam.mxf", "192x128", "25", "tff", "tv", f"{MPEG2} -pix_fmt yuv422p", "pcm_s24le", "mono"),
    ("mpeg2-bff.mxf", "192x128", NTSC, "bff", "tv", f"{MPEG2} -pix_fmt yuv420p", "pcm_s16le", "stereo"),
    ("dnxhr.mxf", "256x128", "50", None, "pc", "dnxhd -profile:v dnxhr_sq -pix_fmt yuv422p", "pcm_s24le", "stereo"),
    ("ffv1.mkv", "190x126", "60000/1001", "tff", "pc", "ffv1 -level 3 -slicecrc 1 -g 1 -pix_fmt yuv422p10le", "flac", "7.1"),
    ("ffv1-bff.mkv", "192x128", "25", "bff", "tv", "ffv1 -pix_fmt yuv420p", "pcm_s24le", "stereo"),
    ("h264.mkv", "192x128", "24000/1001", None, "tv", f"{X264} -pix_fmt yuv444p", "ac3", "stereo"),
    ("vp9.mkv", "192x128", NTSC, None, "pc", "libvpx-vp9 -deadline realtime -g 6 -pix_fmt yuv420p", "libopus", "stereo"),
    ("h264.ts", "192x128", "25", "bff", "tv", f"{X264} -pix_fmt yuv420p", "aac", "5.1"),
    ("mpeg2.ts", "192x128", NTSC, "tff", "tv", f"{MPEG2} -pix_fmt yuv420p", "mp2", "stereo"),
    ("hevc.m2ts", "192x128", "50", None, "pc", f"{X265} -pix_fmt yuv420p", "ac3", "5.1(side)"),
    ("mpeg2.vob", "352x288", "25", "tff", "tv", f"{MPEG2} -pix_fmt yuv420p", "ac3", "stereo"),
    ("mpeg2-bff.mpg", "352x240", NTSC, "bff", "tv", f"{MPEG2} -pix_fmt yuv420p", "mp2", "mono"),
    ("mpeg4.avi", "192x128", "25", "tff", None, "mpeg4 -q:v 3 -g 6 -bf 2 -pix_fmt yuv420p", "pcm_s16le", "stereo"),
    ("mjpeg.avi", "192x128", NTSC, None, "pc", "mjpeg -pix_fmt yuvj422p", "pcm_u8", "mono"),
    ("dv.avi", "720x576", "25", "bff", None, "dvvideo -pix_fmt yuv420p", "pcm_s16le", "stereo"),
    ("pal.dv", "720x576", "25", "bff", None, "dvvideo -pix_fmt yuv420p", "pcm_s16le", "stereo"),
    ("tff.y4m", "192x128", "25", "tff", "pc", "wrapped_avframe -pix_fmt yuv420p", None, None),
    ("bff.y4m", "192x128", NTSC, "bff", "tv", "wrapped_avframe -pix_fmt yuv422p10le -strict -1", None, None),
]]
FRAMES = 20
NTH = int(os.environ.get("ITU_EVERY_NTH", "1"))
TRIALS = int(os.environ.get("ITU_DAMAGE_TRIALS", "3"))
ORDERS = {"tff": "top-field-first", "bff": "bottom-field-first", None: None}
CHANNELS = {"mono": 1, "stereo": 2, "5.1": 6, "5.1(side)": 6, "7.1": 8}


class Matrix(MediaTest):
    def make(self, row, frames=FRAMES):
        """Makes the row's file. Its pictures move, have noise, and are well inside EBU R 103. Each channel has its own tone."""
        length = float(frames / Fraction(row.rate))
        words = f"-f lavfi -i testsrc2=s={row.size}:r={row.rate},trim=end_frame={frames},hue=s=0.3,eq=contrast=0.5,noise=c0s=9:c0f=t"
        if row.sound:
            tones = "|".join(f"0.3*sin({60 + 9 * c}*2*PI*t)" for c in range(CHANNELS[row.layout]))
            words += f" -f lavfi -i aevalsrc={tones}:c={row.layout}:s=48000:d={length} -c:a {row.sound}"
        if row.scan:
            order = {"tff": "-top 1 -field_order tb", "bff": "-top 0 -field_order bt"}[row.scan]
            words += f" -vf setfield={row.scan} -flags +ildct+ilme {order}"
        self.ffmpeg(f"{words} -c:v {row.video} {BT709} -color_range {row.range or 'tv'} {row.name}")

    def sound(self, name):
        return memoryview(self.ffmpeg(f"-i {name} -map 0:a:0 -f f64le -")).cast("d")

    def test_whole_files_give_ffmpegs_frames_with_true_caps_and_exact_times(self):
        for row in ROWS:
            with self.subTest(row.name):
                self.make(row)
                read = self.read(row.name)
                self.assertEqual(read.damage, [])
                self.assertEqual(read.per_frame("md5"), self.frame_md5s(row.name))
                start = read.frames[0]["time"]
                times = frame_times(row.rate, FRAMES + 1, start)
                self.assertEqual(read.per_frame("time"), times[:-1])
                self.assertEqual(read.per_frame("duration"), [b - a for a, b in zip(times, times[1:])])
                rate, order, colour = read.caps("framerate", "field-order", "colorimetry", buffer=-1)
                self.assertEqual((Fraction(rate), order), (Fraction(row.rate), ORDERS[row.scan]))
                if row.range:
                    self.assertEqual(colour.startswith("1:"), row.range == "pc", colour)
                self.check_conformed(row)

    def check_conformed(self, row):
        self.tool(f"conform {row.name}")
        made = f"out/{row.name.rsplit('.', 1)[0]}-bt709.mov"
        video = self.stream(made)
        self.assertEqual(
            [video[name] for name in ["codec_name", "field_order", "color_space", "color_primaries", "nb_frames"]],
            ["v210", {"tff": "tb", "bff": "bt", None: "progressive"}[row.scan], "bt709", "bt709", str(FRAMES)],
        )
        self.assertEqual((Fraction(video["avg_frame_rate"]), f"{video['width']}x{video['height']}"), (Fraction(row.rate), row.size))
        if not row.sound:
            return
        before, after = self.stream(row.name, "a:0"), self.stream(made, "a:0")
        self.assertEqual([after["sample_rate"], after["channels"]], ["48000", CHANNELS[row.layout]])
        # Different versions of FFmpeg read the sound of these three files differently.
        if IS_OTHER_FFMPEG and row.name in ["dnxhr.mov", "fragments.mp4", "vp9.mkv"]:
            return
        self.assertEqual(after.get("channel_layout"), before.get("channel_layout", after.get("channel_layout")))
        # An edit list may end inside the last packet, which FFmpeg 5.1 decodes whole.
        wanted, got = self.sound(row.name), self.sound(made)
        self.assertTrue(0 <= len(wanted) - len(got) <= (1536 * after["channels"] if row.name.endswith("mp4") else 0))
        self.assertLessEqual(max(abs(a - b) for a, b in zip(wanted, got)), SOUND_TOLERANCE)
        if not row.name.endswith("avi"):
            self.assertAlmostEqual(self.sound_lead(made), self.sound_lead(row.name), delta=0.0011)

    def sound_lead(self, name):
        """Returns how many seconds before the first picture the sound starts."""
        video, sound = (self.ffprobe(name, kind, "frame=best_effort_timestamp_time")["frames"][0] for kind in "va")
        return float(video["best_effort_timestamp_time"]) - float(sound["best_effort_timestamp_time"])

    def test_a_seek_gives_the_same_frames_and_samples_at_the_same_times(self):
        for row in ROWS[::NTH]:
            with self.subTest(row.name):
                self.make(row, 100)
                whole = self.read(row.name)
                first, last = whole.frames[-31], whole.frames[-20]
                start, stop = first["time"] + first["duration"] // 2, last["time"] + 1
                part = self.read(row.name, f"seek={SECOND // 10}", f"seek={start}:{stop}")
                self.assertEqual(part.damage, [])
                self.assertEqual([(f["time"], f["md5"], f.get("timecode")) for f in part.frames],
                                 [(f["time"], f["md5"], f.get("timecode")) for f in whole.frames[-31:-19]])
                end = whole.frames[-1]["time"] + whole.frames[-1]["duration"]
                queries = part.lines_of("queries")[0]
                self.assertAlmostEqual(queries["duration"], end, delta=SECOND // 5)
                self.assertAlmostEqual(queries["position"], start, delta=SECOND // 1000)
                if row.sound:
                    sound = part.lines_of("audio_0")
                    self.assertAlmostEqual(sound[0]["time"], start, delta=SECOND // 48000 + 1)
                    self.assertAlmostEqual(sound[-1]["time"] + sound[-1]["duration"], stop, delta=SECOND // 48000 + 1)

    def test_damaged_files_never_crash_hang_or_pass(self):
        # A sanitizer reserves too much address space for prlimit, so its own memory limit is used.
        memory = ["env", f"ASAN_OPTIONS={os.environ.get('ASAN_OPTIONS', '')}:hard_rss_limit_mb=2000"] if IS_SANITIZED else ["prlimit", f"--as={3 << 30}"]
        capped = ["prlimit", f"--fsize={100 << 20}", *memory, TOOL]
        failures = 0
        for number, row in enumerate(ROWS):
            self.make(row)
            self.tool(f"check {row.name}")
            for trial in range(number % NTH, TRIALS, NTH):
                rng = random.Random(f"{row.name} {trial}")
                data = self.load(row.name)
                place = rng.randrange(len(data))
                length = len(data[place : place + int(len(data) * 10 ** rng.uniform(-3, -0.7))])
                self.store("damaged", data[:place], *([bytes(length), data[place + length :]] if trial % 3 else []))
                with self.subTest(row.name, trial=trial):
                    reference = self.call(*"ffmpeg -v error -i damaged -fps_mode passthrough -f framemd5 -".split(), check=False)
                    frames = sum(line.startswith(b"0,") for line in reference.stdout.splitlines())
                    status = self.call(*capped, "check", "damaged", check=False).returncode
                    is_damaged = reference.stderr or frames < FRAMES
                    self.assertIn(status, [1, 2] if is_damaged else [0, 1, 2], (place, length, frames, reference.stderr[:300]))
                    status = self.call(*capped, "conform", "damaged", check=False).returncode
                    self.assertIn(status, [1, 2] if is_damaged else [0, 1, 2])
                    failures += status == 1
        self.assertGreater(failures, len(ROWS) * TRIALS // NTH // 3)


if __name__ == "__main__":
    main()
