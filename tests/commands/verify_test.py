"""Makes faults with stock elements and with FFmpeg, and tests that ituverify names them.

With ITU_SLOW set it tries every system and every pair of faults. Otherwise it tries only some.
"""

import itertools
import json
import os
import shlex
from dataclasses import dataclass

from harness import InFolder, main


@dataclass
class System:
    nick: str
    width: int
    height: int
    rate: int
    colorimetry: str
    other_matrix: str

    @property
    def is_interlaced(self):
        return "i" in self.nick


HD = System("720p50", 1280, 720, 50, "bt709", "2:4:5:1")
FULL_HD = System("1080i50", 1920, 1080, 25, "bt709", "2:4:5:1")
SD = System("576i50", 720, 576, 25, "2:4:16:3", "2:3:16:3")
IS_SLOW = "ITU_SLOW" in os.environ
SYSTEMS = [HD, FULL_HD, SD] if IS_SLOW else [SD]
FRAMES = 6

# These are FFmpeg's filters for each fault, in the order in which a chain applies them.
# The picture is converted to 10-bit 4:2:2 after each.
FFMPEG_FAULTS = {
    "clipped": "limiter=64:940:planes=1",
    "matrix": "colorspace=iall=bt709:all=bt709:ispace={own}:space={other}:fast=1:format=yuv422p10",
    "range-squeezed": "zscale=rin=full:r=limited",
    "range-stretched": "zscale=rin=limited:r=full,setrange=limited",
    "chroma-swap": "shuffleplanes=0:2:1",
    "chroma-shift": "chromashift=cbh=2:crh=2",
    "field-swap": "il=ls=1:cs=1",
    "deinterlaced": "yadif=0:0",
    "scaled": "scale=iw*3/4:ih*3/4:interl={interlaced}",
    "bit-depth": "format=yuv422p",
    "frame-drop": "select='not(eq(n,2))'",
    "frame-repeat": "shuffleframes=0 1 2 3 4 4",
}
# ituverify cannot name both faults of these pairs. docs/verify.md lists them.
INSEPARABLE = [
    {"range-squeezed", "range-stretched"},
    {"range-stretched", "clipped"},
    {"field-swap", "deinterlaced"},
]


class Verify(InFolder):
    def verdict(self, chain):
        self.call("gst-launch-1.0", *shlex.split(f"{chain} ! ituverify report-location=r.json ! fakesink"))
        return json.loads((self.folder / "r.json").read_text())["summary"]

    def probe_source(self, system, form="I422_10LE"):
        return f"itutestsrc pattern=probe num-buffers={FRAMES} system={system.nick} ! video/x-raw,format={form}"

    def assert_faults(self, chain, *faults):
        summary = self.verdict(chain)
        self.assertTrue(summary["signal-found"])
        self.assertEqual(set(filter(None, summary["faults"].split(","))), set(faults), summary)
        return summary

    def assert_ffmpeg_faults_are_named(self, system, faults):
        if not (self.folder / f"{system.nick}.yuv").exists():
            self.launch(f"{self.probe_source(system)} ! filesink location={system.nick}.yuv")
        own, other = ("bt470bg", "bt709") if system is SD else ("bt709", "bt470bg")
        is_interlaced = system.is_interlaced and "deinterlaced" not in faults
        filters = ",format=yuv422p10le,".join(FFMPEG_FAULTS[fault] for fault in faults)
        filters = filters.format(own=own, other=other, interlaced=int(is_interlaced))
        if "frame-drop" in faults:
            filters = filters.replace("0 1 2 3 4 4", "0 1 2 3 3")
        raw = ["-f", "rawvideo", "-pix_fmt", "yuv422p10le"]
        source = [*raw, "-s", f"{system.width}x{system.height}", "-i", f"{system.nick}.yuv"]
        self.call("ffmpeg", "-y", *source, "-vf", filters, "-vsync", "0", *raw, "out.yuv")
        share = 3 if "scaled" in faults else 4
        return self.assert_faults(
            f"filesrc location=out.yuv blocksize=1000000 ! rawvideoparse format=i422-10le "
            f"width={system.width * share // 4} height={system.height * share // 4} "
            f"framerate={system.rate}/1 interlaced={is_interlaced} top-field-first=true "
            f"! capssetter caps=video/x-raw,colorimetry=(string){system.colorimetry}",
            *faults,
        )

    def faults_of(self, system):
        needs_fields = ("field-swap", "deinterlaced")
        return [fault for fault in FFMPEG_FAULTS if system.is_interlaced or fault not in needs_fields]

    def test_each_of_ffmpegs_faults_is_named_alone(self):
        for system in SYSTEMS:
            for fault in self.faults_of(system):
                with self.subTest(system=system.nick, fault=fault):
                    self.assert_ffmpeg_faults_are_named(system, [fault])

    def test_each_separable_pair_is_named(self):
        for system in SYSTEMS:
            for pair in list(itertools.combinations(self.faults_of(system), 2))[:: 1 if IS_SLOW else 6]:
                if set(pair) not in INSEPARABLE:
                    with self.subTest(system=system.nick, pair=pair):
                        self.assert_ffmpeg_faults_are_named(system, pair)

    def test_three_at_once_with_their_measurements(self):
        summary = self.assert_ffmpeg_faults_are_named(HD, ["matrix", "range-squeezed", "chroma-swap"])
        self.assertIn("coded with the BT.601 matrix is read as BT.709", summary["matrix-cause"])
        self.assertAlmostEqual(summary["range-squeezed-size"], 219 / 255)
        summary = self.assert_ffmpeg_faults_are_named(FULL_HD, ["chroma-shift", "bit-depth", "frame-drop"])
        self.assertAlmostEqual(summary["chroma-shift-size"], 4, delta=0.1)
        self.assertAlmostEqual(summary["bit-depth-size"], 8, delta=0.4)
        self.assertIn("1 frame (2)", summary["frame-drop-cause"])

    def test_the_faults_of_stock_elements_are_named(self):
        for system in SYSTEMS:
            width, height = system.width, system.height
            tag = "capssetter caps=video/x-raw,"
            cases = [
                ("Y42B", f"{tag}colorimetry=(string){system.other_matrix}", ["matrix"]),
                ("Y42B", f"{tag}colorimetry=(string)1{system.other_matrix[1:]}", ["matrix", "range-squeezed"]),
                ("I420", f"{tag}format=YV12", ["chroma-swap"]),
                ("BGRx,colorimetry=sRGB", f"{tag}format=RGBx", ["chroma-swap"]),
                ("I420", f"{tag}chroma-site=jpeg", ["chroma-shift"]),
                ("UYVY", "videoconvert ! video/x-raw,format=I422_10LE", ["bit-depth"]),
                ("Y444_10LE", "videoconvert ! video/x-raw,format=Y444_16LE", ["bit-depth"]),
                ("Y444", "gamma gamma=1.15", ["unexplained"]),
                ("Y42B", f"videoscale ! video/x-raw,width={width // 2},height={height // 2}", ["scaled"]),
                ("Y42B", f"videoscale ! video/x-raw,width={width * 3 // 4} ! videoscale ! video/x-raw,width={width}", ["scaled"]),
                ("Y42B", f"videoscale ! video/x-raw,height={height // 2} ! videoscale ! video/x-raw,height={height}", ["scaled"]),
                ("Y42B", f"{tag}colorimetry=bt2020", ["matrix", "primaries"]),
                ("Y42B", f"{tag}colorimetry=(string){'2:4:5:7' if system is SD else '2:3:5:7'}", ["primaries"]),
                ("Y42B", "videocrop left=16 top=8 right=64", ["scaled"]),
                ("Y42B", f"videorate drop-only=true ! video/x-raw,framerate={system.rate * 3}/5", ["frame-drop"]),
                ("Y42B", f"videorate ! video/x-raw,framerate={system.rate * 7}/5", ["frame-repeat"]),
            ]
            if system.is_interlaced:
                cases.append(("Y42B", f"{tag}field-order=bottom-field-first", ["field-swap"]))
                for method in ["linear", "linearblend", "greedyl", "yadif", "vfir", "weave"]:
                    cases.append(("Y42B", f"deinterlace method={method}", ["deinterlaced"]))
            for form, chain, faults in cases:
                with self.subTest(system=system.nick, chain=chain):
                    self.assert_faults(f"{self.probe_source(system, form)} ! {chain}", *faults)

    def test_our_exact_chains_are_clean(self):
        to = "ituconvert ! video/x-raw,"
        for system in SYSTEMS:
            for chain, is_exact in [
                ("identity", True),
                (f"{to}format=v210", True),
                (f"{to}format=I420", False),
                (f"{to}format=Y444_16LE,colorimetry=bt601 ! {to}format=v210,colorimetry=bt709", False),
                (f"{to}format=BGRx,colorimetry=sRGB", False),
                (f"{to}format=GRAY8", False),
                (f"{to}format=I420_10LE,colorimetry=bt2020-10", False),
                ("ituconvert primaries-mode=scene ! video/x-raw,colorimetry=2:4:16:4", False),
                ("iturange out-range=0-255", False),
                ("identity" if system is SD else "iturasterenc ! iturasterdec", True),
            ]:
                with self.subTest(system=system.nick, chain=chain):
                    summary = self.assert_faults(f"{self.probe_source(system)} ! {chain}")
                    self.assertEqual((summary["system"], summary["bit-exact"]), (system.nick, is_exact))
                    self.assertLessEqual(summary["worst-error"], 0 if is_exact else 2)

    def test_x264_at_ordinary_quality_is_clean(self):
        for system, quality in itertools.product(SYSTEMS, [["-crf", "23"], ["-crf", "28", "-flags", "+ildct"]]):
            with self.subTest(system=system.nick, quality=quality):
                self.launch(f"{self.probe_source(system, 'I420')} ! filesink location=in.yuv")
                raw = ["-f", "rawvideo", "-s", f"{system.width}x{system.height}", "-r", str(system.rate)]
                coding = ["-vf", "setfield=tff", "-c:v", "libx264", "-preset", "fast", *quality]
                self.call("ffmpeg", "-y", *raw, "-i", "in.yuv", *coding, "out.mp4")
                chain = "filesrc location=out.mp4 ! decodebin"
                self.assertFalse(self.assert_faults(chain)["bit-exact"])
                self.assert_faults(f"{chain} ! ituconvert ! video/x-raw,format=I420_10LE", "bit-depth")

    def test_bars_of_any_generator_are_judged(self):
        hd = "video/x-raw,format=UYVY,width=1280,height=720,colorimetry=bt709"
        sources = [
            (f"videotestsrc num-buffers=1 pattern=smpte75 ! {hd}", "bars75"),
            (f"videotestsrc num-buffers=1 pattern=smpte100 ! {hd}", "bars100"),
            (f"videotestsrc num-buffers=1 pattern=smpte-rp-219 ! {hd}", "rp219"),
            (f"itutestsrc num-buffers=1 pattern=ebu-bars text=Studio burn-timecode=true ! {hd}", "ebu-bars"),
            (f"itutestsrc num-buffers=1 rp219-patches=iq ! {hd}", "rp219"),
        ]
        for name, signal in [("smptehdbars", "rp219"), ("pal75bars", "ebu-bars"), ("pal100bars", "bars100")]:
            size = "1920x1080" if "hd" in name else "720x576"
            self.make_clip(f"{name}.mkv", "-c:v", "libx264", source=f"{name}=s={size}:d=0.08")
            sources.append((f"filesrc location={name}.mkv ! decodebin", signal))
        for source, signal in sources[:: 1 if IS_SLOW else 3]:
            other = "2:3:5:1" if "pal" in source else "2:4:5:1"
            own = "4" if "pal" in source else "3"
            for chain, faults in [
                ("identity", []),
                ("ituconvert ! video/x-raw,format=v210", []),
                ("ituconvert ! video/x-raw,format=RGB,colorimetry=sRGB", []),
                (f"capssetter caps=video/x-raw,colorimetry=(string){other}", ["matrix"]),
                (f"capssetter caps=video/x-raw,colorimetry=(string)1:{own}:5:1", ["range-squeezed"]),
                ("ituconvert ! video/x-raw,format=NV12 ! capssetter caps=video/x-raw,format=NV21", ["chroma-swap"]),
                ("iturange clip=nominal", ["clipped"] if signal == "rp219" else []),
            ]:
                with self.subTest(source=source, chain=chain):
                    self.assertEqual(self.assert_faults(f"{source} ! {chain}", *faults)["signal"], signal)

    def test_other_pictures_get_no_verdict(self):
        patterns = ["ramp", "staircase", "multiburst", "zone-plate", "geometry", "motion", "pluge", "black"]
        sources = [f"itutestsrc num-buffers=1 pattern={pattern}" for pattern in patterns]
        sources += [f"videotestsrc num-buffers=1 pattern={p}" for p in ["snow", "checkers-8", "colors", "gamut"]]
        for source in sources:
            with self.subTest(source=source):
                summary = self.verdict(source)
                self.assertEqual((summary["signal-found"], summary["faults"]), (False, ""))

    def test_fail_on_fault_sets_the_exit_status(self):
        ending = "ituverify fail-on-fault=true report-location=r.csv ! fakesink"
        self.launch(f"{self.probe_source(SD)} ! {ending}")
        self.assertIn("verdict,,pass", (self.folder / "r.csv").read_text())
        failed = self.launch(f"{self.probe_source(SD)} ! iturange clip=nominal ! {ending}", check=False)
        self.assertTrue(failed.returncode != 0 and b"faults: clipped" in failed.stderr)
        self.assertIn("verdict,,fail", (self.folder / "r.csv").read_text())
        self.assertNotEqual(self.launch(f"videotestsrc num-buffers=1 pattern=ball ! {ending}", check=False).returncode, 0)


if __name__ == "__main__":
    main()
