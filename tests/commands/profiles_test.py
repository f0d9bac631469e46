"""Tests what itufilesink writes in each profile, by FFmpeg and by MediaInfo."""

import os
import re
import signal
import subprocess
import time
from fractions import Fraction

from delivery import BT709, EXTENSIONS, IS_SLOW, Deliveries
from harness import TOOL, main

# The quick suite has each profile, each scan and each family of rates.
SAMPLE = {
    "v210": ["1080psf25"],
    "prores-hq": ["486i59.94", "720p50"],
    "prores-4444": ["576i50"],
    "xdcam-hd422": ["1080i59.94", "1080psf23.98"],
    "dnxhd": ["1080i50", "576p50"],
    "ffv1": ["480i59.94"],
    "h264": ["480i59.94"],
    "hevc": ["576p50"],
    "y4m": ["576i50"],
}
# FFmpeg's name, FFmpeg's pixel format, and MediaInfo's name.
CODECS = {
    "v210": ("v210", "yuv422p10le", "YUV"),
    "prores-hq": ("prores", "yuv422p10le", "ProRes"),
    "prores-4444": ("prores", "yuva444p12le", "ProRes"),
    "xdcam-hd422": ("mpeg2video", "yuv422p", "MPEG Video"),
    "dnxhd": ("dnxhd", "yuv422p10le", "VC-3"),
    "ffv1": ("ffv1", "yuv422p10le", "FFV1"),
    "h264": ("h264", "yuv420p", "AVC"),
    "hevc": ("hevc", "yuv420p10le", "HEVC"),
    "y4m": ("rawvideo", "yuv422p10le", "YUV"),
}


class System:
    """The facts of a system, from its name alone."""

    def __init__(self, nick):
        lines, self.scan, pictures = re.fullmatch(r"(\d+)(i|psf|p)([\d.]+)", nick).groups()
        self.height = int(lines)
        self.width = 720 if self.height < 720 else 1920 if 1000 < self.height < 1200 else self.height * 16 // 9
        self.rate = Fraction(round(float(pictures)), 2 if self.scan == "i" else 1) * (Fraction(1000, 1001) if "." in pictures else 1)
        self.is_bottom_first = self.scan == "i" and self.height in (480, 486, 1035)
        self.is_sd = self.width == 720
        self.has_601_matrix = self.is_sd or self.height == 1152  # BT.709 Part 1, item 3.2
        self.pixel_aspect = Fraction(16, 9) * self.height / self.width
        if self.is_sd:
            self.pixel_aspect = Fraction(16, 11) if self.height == 576 else Fraction(40, 33)
        self.timecode = "10:00:00;00" if self.rate.denominator == 1001 and 25 < self.rate < 60 else "10:00:00:00"


class Tags(Deliveries):
    def allowed_systems(self):
        every = [line.split()[0] for line in self.tool("systems").splitlines()[1:]]
        # To save time, one rate stands for all those of 4320 lines.
        every = [nick for nick in every if not nick.startswith("4320") or nick == "4320p25"]
        allowed = {}
        for profile, words in re.findall(r"^(\S+) .*\n +Systems: (.*)", self.tool("profiles"), re.M):
            named = words.removeprefix("any").removeprefix(" but ").split(", ")
            allowed[profile] = [nick for nick in every if (nick in named) != words.startswith("any")]
        return allowed

    def check_by_ffprobe(self, name, profile, system, has_fields):
        found = self.ffprobe(name, "-show_frames", "-select_streams", "v")
        stream, frames = found["streams"][0], found["frames"]
        self.assertEqual((stream["codec_name"], stream["pix_fmt"]), CODECS[profile][:2])
        self.assertEqual((stream["width"], stream["height"], len(frames)), (system.width, system.height, 3))
        self.assertAlmostEqual(Fraction(stream["avg_frame_rate"]), system.rate, delta=0.0001 if profile == "ffv1" else 0)
        self.assertEqual(Fraction(stream["sample_aspect_ratio"].replace(":", "/")), system.pixel_aspect)
        for frame in frames:
            self.assertEqual(frame["interlaced_frame"], has_fields)
            self.assertTrue(not has_fields or frame["top_field_first"] != system.is_bottom_first)
        if profile != "v210":
            self.assertEqual(stream["color_range"], "tv")
        if profile == "y4m":
            return
        self.assertEqual(self.timecode(name), system.timecode)
        colour = [stream.get(tag) for tag in ("color_space", "color_primaries", "color_transfer")]
        if system.is_sd:
            self.assertIn(colour[0], ["bt470bg", "smpte170m"])
            self.assertEqual(colour[1], "bt470bg" if system.height == 576 else "smpte170m")
        elif system.height >= 2160:
            self.assertEqual(colour, ["bt2020nc", "bt2020", "bt2020-10"])
        else:
            self.assertEqual(colour, ["smpte170m" if system.has_601_matrix else "bt709", "bt709", "bt709"])

    def check_by_mediainfo(self, name, profile, system, has_fields):
        video = self.mediainfo(name, "Video")[0]
        self.assertEqual((video["Format"], int(video["Width"]), int(video["Height"])), (CODECS[profile][2], system.width, system.height))
        self.assertAlmostEqual(float(video["FrameRate"]), system.rate, delta=0.002)
        self.assertAlmostEqual(float(video["PixelAspectRatio"]), system.pixel_aspect, delta=0.002)
        # MediaInfo calls all Y4M progressive, but still gives its field order.
        if profile != "y4m":
            self.assertIn(video.get("ScanType", "Progressive"), ["Interlaced", "MBAFF"] if has_fields else ["Progressive"])
        if has_fields:
            self.assertEqual(video["ScanOrder"], "BFF" if system.is_bottom_first else "TFF")
        if profile != "y4m":
            self.assertEqual(video["matrix_coefficients"] == "BT.709", not system.has_601_matrix and system.height < 2160)
        if EXTENSIONS[profile] in (".mov", ".mxf", ".mp4"):
            self.assertEqual(self.mediainfo(name, "Other")[0]["TimeCode_FirstFrame"], system.timecode)

    def test_ffprobe_and_mediainfo_find_the_true_values(self):
        allowed = self.allowed_systems()
        self.assertEqual(list(allowed), list(EXTENSIONS))
        for profile, systems in (allowed if IS_SLOW else SAMPLE).items():
            for nick in systems:
                with self.subTest(profile=profile, system=nick):
                    system, name = System(nick), "a" + EXTENSIONS[profile]
                    self.tool(f"generate --profile {profile} --system {nick} --seconds {3 / system.rate + 0.0} --tone -18 --timecode 10:00:00:00 {name}")
                    has_fields = system.scan == "i" or (system.scan == "psf" and profile == "v210")
                    self.check_by_ffprobe(name, profile, system, has_fields)
                    self.check_by_mediainfo(name, profile, system, has_fields)

    def test_the_probe_comes_back_clean_and_from_lossless_profiles_exact(self):
        reference = None
        for profile in EXTENSIONS if IS_SLOW else ["v210", "ffv1", "y4m", "xdcam-hd422", "h264"]:
            with self.subTest(profile=profile):
                name = "a" + EXTENSIONS[profile]
                self.tool(f"generate --profile {profile} --system 720p50 --pattern probe --seconds 0.12 {name}")
                self.assertIn("PASS", self.tool("verify " + name))
                if profile in ("v210", "ffv1", "y4m"):
                    pixels = self.ffmpeg(f"-i {name} -f md5 -")
                    reference = reference or pixels
                    self.assertEqual(pixels, reference)

    def test_mxf_has_mono_tracks_that_are_exactly_as_long_as_the_picture(self):
        self.make_clip("a.mkv", *"-f lavfi -i sine=r=44100:d=1 -ac 2 -c:v ffv1 -c:a flac".split(), source="color=s=64x36:r=30000/1001:d=0.1")
        for profile, count in [("xdcam-hd422", 8), ("dnxhd", 2)]:
            self.assertRegex(self.tool(f"conform --profile {profile} --system 720p29.97 --to {profile}.mxf a.mkv"), r"44100 Hz.* 900 ms outside the picture cut")
            tracks = self.streams(profile + ".mxf", "audio")
            self.assertEqual([(track["codec_name"], track["sample_rate"], track["channels"]) for track in tracks], [("pcm_s24le", "48000", 1)] * count)
            for track in (1, count - 1):
                sound = self.sound(profile + ".mxf", track)
                self.assertEqual((len(sound), max(sound) > 0), (round(3 * 1601.6), track < 2))

    def test_layout_and_language_are_kept(self):
        sound = "-f lavfi -i sine=r=48000:d=0.2 -af aformat=channel_layouts=5.1 -c:v ffv1 -c:a flac -metadata:s:a language=fre"
        self.make_clip("a.mkv", *sound.split(), source="color=s=64x36:d=0.2")
        for profile in ["prores-hq", "ffv1", "h264"]:
            for options in ["", "--start 0"]:
                name = "b" + EXTENSIONS[profile]
                self.tool(f"conform --profile {profile} {options} --overwrite --to {name} a.mkv")
                self.assertEqual(self.streams(name, "audio")[0]["channel_layout"], "5.1")
                self.assertEqual(self.mediainfo(name, "Audio")[0]["Language"], "fr")

    def test_sd_dnxhr_does_not_claim_the_matrix_of_hd(self):
        self.tool("generate --profile dnxhd --system 576p50 --pattern bars100 --seconds 0.02 a.mxf")
        green = self.ffmpeg("-i a.mxf -vf format=rgb24,crop=1:1:315:100 -f rawvideo -")
        self.assertLess(max(abs(got - wanted) for got, wanted in zip(green, [0, 255, 0], strict=True)), 4)

    def test_prores_4444_keeps_alpha(self):
        self.make_clip("a.mov", "-c:v", "png", source="color=red@0.4:s=64x36:d=0.04,format=rgba")
        for options in ["", "--system 576p50 --set aspect-mode=stretch"]:
            self.tool(f"conform --profile prores-4444 {options} --overwrite --to b.mov a.mov")
            alpha = self.ffmpeg("-i b.mov -frames:v 1 -vf alphaextract,crop=8:8 -pix_fmt gray -f rawvideo -")
            self.assertAlmostEqual(alpha[0], 102, delta=1)

    def test_full_range_is_tagged_or_else_converted(self):
        white = "itutestsrc num-buffers=1 pattern=white ! video/x-raw,format=I422_10LE,width=64,height=32,colorimetry=1:3:5:1"
        for profile, tag, code in [("prores-hq", "tv", 940), ("ffv1", "pc", 1023)]:
            self.launch(f"{white} ! itufilesink profile={profile} location=a.out")
            self.assertEqual(self.streams("a.out", "video")[0]["color_range"], tag)
            self.assertEqual(int.from_bytes(self.ffmpeg("-i a.out -f rawvideo -")[:2], "little"), code)


class Captions(Deliveries):
    def test_captions_are_carried_or_go_to_a_sidecar(self):
        self.store("in.scc", b"Scenarist_SCC V1.0\n\n00:00:00;03\t9420 9420 9470 9470 c8e5 ecec ef80 942f 942f\n\n00:00:00;16\t942c 942c\n\n")
        self.make_clip("a.mov", *f"-i in.scc -map 0 -map 1 -c:v prores -c:s copy {BT709}".split(), source="color=s=64x36:r=30000/1001:d=0.7")
        for profile in EXTENSIONS if IS_SLOW else ["prores-hq", "xdcam-hd422", "dnxhd", "ffv1", "h264"]:
            with self.subTest(profile=profile):
                name = profile + EXTENSIONS[profile]
                output = self.tool(f"conform --profile {profile} {'--system 720p29.97' * name.endswith('mxf')} --to {name} a.mov")
                has_sidecar = profile in ("ffv1", "hevc", "y4m")
                self.assertEqual(((self.folder / f"{profile}.scc").exists(), ".scc" in output), (has_sidecar, has_sidecar))
                sources = [f"-i {profile}.scc" if has_sidecar else f"-eia608_extract 1 -i {name}" if name.endswith("mxf") else f"-i {name}"]
                if profile in ("xdcam-hd422", "h264"):
                    sources = sources[: profile != "h264"] + [f"-f lavfi -i movie={name}[out+subcc]"]
                for source in sources:
                    self.assertEqual(self.ffmpeg(f"{source} -map 0:s -f srt -").count(b"Hello"), 1, source)

    def test_a_cut_keeps_the_caption_on_screen_and_the_one_being_loaded(self):
        # "Old" is erased before the cut at frame 45. "Hello" is on screen there, and "World" half sent.
        lines = ["00;01\t9420 9470 4fec 6480 942f", "00;10\t942c", "00;15\t9420 9420 9470 9470 c8e5 ecec ef80 942f 942f"]
        lines += ["01;10\t9420 9420 9470 9470 57ef f2ec 6480", "02;15\t942f 942f", "02;25\t942c 942c"]
        self.store("in.scc", ("Scenarist_SCC V1.0\n\n" + "".join(f"00:00:{line}\n\n" for line in lines)).encode())
        self.make_clip("a.mov", *f"-i in.scc -map 0 -map 1 -c:v prores -c:s copy {BT709}".split(), source="color=s=64x36:r=30000/1001:d=3")
        self.tool("conform --profile h264 --to a.mp4 a.mov")
        for name in ["a.mov", "a.mp4"]:
            self.tool(f"conform --profile h264 --start 1.5 --overwrite --to b.mp4 {name}")
            shown = self.ffmpeg("-f lavfi -i movie=b.mp4[out+subcc] -map 0:s -f srt -")
            self.assertEqual(re.findall(rb"Old|Hello|World", shown), [b"Hello", b"World"], shown)

    def test_an_older_sidecar_is_neither_lost_nor_passed_off_as_new(self):
        self.store("in.scc", b"Scenarist_SCC V1.0\n\n00:00:00;01\t9420 9470 4fec 6480 942f\n\n")
        self.make_clip("a.mov", *f"-i in.scc -map 0 -map 1 -c:v prores -c:s copy {BT709}".split(), source="color=s=64x36:r=30000/1001:d=0.3")
        self.make_clip("mute.mov", "-c:v", "prores", source="color=s=64x36:d=0.1")
        self.store("b.scc", b"older")
        self.assertIn("b.scc is an older file", self.tool("conform --profile y4m --to b.y4m mute.mov"))
        self.tool("conform --profile ffv1 --to b.mkv a.mov")
        self.assertEqual((self.load("b.1.scc"), self.load("b.scc")[:9]), (b"older", b"Scenarist"))


class Refusals(Deliveries):
    def test_the_element_refuses_the_extension_of_another_profile(self):
        self.assertIn(b"xdcam-hd422 or dnxhd", self.launch("videotestsrc num-buffers=1 ! itufilesink location=b.mxf", check=False).stderr)

    def test_a_system_that_is_not_allowed_is_refused_with_those_that_are(self):
        self.make_clip("a.mkv", "-c:v", "ffv1", source="color=s=65x37:d=0.04,format=yuv444p")
        for words, cause in [
            ("conform --profile hevc --system 1080i50 a.mkv", "1080p25"),
            ("conform --profile dnxhd --system 480i59.94 a.mkv", "prores-hq"),
            ("conform --profile xdcam-hd422 --system 1080p50 a.mkv", "1080i50"),
            ("conform --profile xdcam-hd422 --to b.mxf a.mkv", "Give --system"),
            ("conform --profile h264 --to b.mp4 a.mkv", "720p50"),
            ("generate --profile hevc b.mp4", "1080p25"),
            ("generate --profile prores b.mov", "gst-itu profiles"),
        ]:
            with self.subTest(words=words):
                result = self.call(TOOL, *words.split(), check=False)
                self.assertEqual((result.returncode, len(result.stderr.splitlines())), (2, 1), result)
                self.assertIn(cause, result.stderr.decode())
                self.assertEqual(os.listdir(self.folder), ["a.mkv"])
        # Interlaced video at 24 frames/s has the caps of PsF, but is in no system.
        for chain in ["ituconform system=576i50", "video/x-raw,framerate=24/1,interlace-mode=interleaved"]:
            self.assertIn(b"1080i50", self.launch(f"videotestsrc num-buffers=1 ! {chain} ! itufilesink profile=xdcam-hd422 location=b.mxf", check=False).stderr)

    def test_the_caps_let_ituconform_choose(self):
        self.launch("videotestsrc num-buffers=2 ! video/x-raw,format=I420,width=720,height=576,framerate=25/1,interlace-mode=interleaved ! ituconform ! itufilesink profile=dnxhd location=a.mxf")
        self.assertEqual(self.probe("a.mxf", "codec_name,pix_fmt"), "dnxhd,yuv422p10le")

    def test_a_full_disk_or_an_interrupt_leaves_only_the_older_file(self):
        self.store("a.out", b"older")
        for profile in ["v210", "dnxhd", "ffv1", "h264", "y4m"]:
            chain = f"itutestsrc num-buffers=3 pattern=snow system=576p50 ! itufilesink profile={profile} location=a.out"
            result = self.call("bash", "-c", f"trap '' XFSZ; ulimit -f 50; gst-launch-1.0 {chain}", check=False)
            self.assertIn(b"Make room", result.stderr)
            self.assertEqual((os.listdir(self.folder), self.load("a.out")), (["a.out"], b"older"))
        endless = "gst-launch-1.0 itutestsrc is-live=true system=576p50 ! itufilesink profile=ffv1 location=a.out"
        with subprocess.Popen(endless.split(), cwd=self.folder, stdout=subprocess.DEVNULL) as process:
            while not list(self.folder.glob(".*/a.out")) and process.poll() is None:
                time.sleep(0.01)
            process.send_signal(signal.SIGINT)
        self.assertEqual((os.listdir(self.folder), self.load("a.out")), (["a.out"], b"older"))


if __name__ == "__main__":
    main()
