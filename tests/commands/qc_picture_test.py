"""Tests that each check of pictures finds its fault to the frame, and stays quiet without one.

With ITU_FOOTAGE set to a folder of sound, progressive MP4 files, it also tries those.
"""

import json
import os
from pathlib import Path

from harness import main
from qc_clips import CODINGS, H264, LOSSLESS, SIZE, QcTest, between, moving

NOISE = "noise=c0s=8:c0f=t"
INTERLACED = "-flags +ilme+ildct"


def frozen(source, first, last):
    return f"{source},split[a][b];[a][b]freezeframes=first={first}:last={last}:replace={first}"


def flashing(dark, bright, frames, changes, area=100, seconds=2):
    """From frame 10 on, the top of the picture changes between two colours after every so many frames."""
    is_bright = f"between(N,10,{9 + frames * changes})*not(mod(floor((N-10)/{frames}),2))+{changes % 2}*gt(N,{9 + frames * changes})"
    planes = ":".join(f"{plane}='if(lt(Y,{area})*({is_bright}),{on},{off})'" for plane, off, on in zip(["lum", "cb", "cr"], dark, bright))
    return f"color=s=2x100:d={seconds},format=yuv444p10le,geq={planes},scale=64:200:flags=neighbor"


def grey(code):
    return code, 512, 512


class Pictures(QcTest):
    def test_black_and_freezes_of_two_seconds(self):
        black = f"{moving(3)},lutyuv=y=16:u=128:v=128:"
        self.assert_cases([
            ("black", f"{black}{between(10, 59)},noise=c0s=4:c0f=t", [("black", 10, 59)]),
            ("short-black", black + between(10, 58), []),
            ("freeze", frozen(f"{moving(3)},{NOISE}", 10, 59), [("freeze", 10, 59)]),
            ("noisy-freeze", f"{frozen(moving(3), 10, 59)},noise=c0s=3:c0f=t", [("freeze", 10, 59)]),
            ("short-freeze", frozen(moving(3), 10, 58), []),
        ])

    def test_ordinary_pictures_raise_nothing(self):
        still = f"{moving(0.04)},loop=74:1"
        self.assert_cases([
            ("fade", f"{still},fade=out:d=20", []),
            ("noisy-still", f"{still},noise=c0s=14:c0f=t", []),
            ("dark", f"{moving(3)},lutyuv=y=14+val/8:u=128:v=128", []),
            ("cuts", f"{moving(3)},hflip=enable='mod(floor(n/9),2)',vflip=enable='mod(floor(n/18),2)'", []),
        ], CODINGS[:2])

    def test_flashes_on_both_sides_of_each_limit(self):
        # By L = 200 V^2.4, code 400 is 20.05 cd/m2, 399 is 19.91, 862 is 159.9, and 863 is 160.4.
        black, white, red = grey(64), grey(940), (250, 409, 960)
        fails = [("flashes", 10, 34)]
        self.assert_cases([
            ("seven-changes", flashing(black, white, 4, 7), fails),
            ("six-changes", flashing(black, white, 2, 6), []),
            ("too-slow", flashing(black, white, 5, 8), []),
            ("large", flashing(black, white, 4, 7, area=26), fails),
            ("small", flashing(black, white, 4, 7, area=24), []),
            ("strong", flashing(black, grey(400), 4, 7), fails),
            ("weak", flashing(black, grey(399), 4, 7), []),
            ("dark-state", flashing(grey(862), white, 4, 7), fails),
            ("bright-state", flashing(grey(863), white, 4, 7), []),
            # Code 524 has the luminance of that red, and the pink has only 0.6 of its light in red.
            ("red", flashing(grey(524), red, 4, 7), fails),
            ("pink", flashing(grey(524), (505, 478, 660), 4, 7), []),
        ], [LOSSLESS], rules=["black.severity=off", "framing.severity=off"])
        strobe = f"{moving(2)},lutyuv=y=225:u=128:v=128:enable='between(n,10,39)*lt(mod(n-10,4),2)'"
        self.assert_cases([("strobe", strobe, [("flashes", 10, 40)])], CODINGS)

    def test_flashes_in_hdr(self):
        # In PQ, code 573 is 203 cd/m2, 581 is 222, and 587 is 237: contrasts of 1/23 and 1/13.
        tags = "-color_trc smpte2084 -color_primaries bt2020 -colorspace bt2020nc"
        cases = [("over", flashing(grey(573), grey(587), 4, 7), [("flashes", 10, 34)]), ("under", flashing(grey(573), grey(581), 4, 7), [])]
        self.assert_cases(cases, [LOSSLESS], tags)
        # In HLG, code 721 is 203 cd/m2, 733 is 221, and 742 is 235.
        cases = [("over", flashing(grey(721), grey(742), 4, 7), [("flashes", 10, 34)]), ("under", flashing(grey(721), grey(733), 4, 7), [])]
        self.assert_cases(cases, [LOSSLESS], tags.replace("smpte2084", "arib-std-b67"))

    def test_levels_and_the_range_tag(self):
        hot = f"{moving(1)},lutyuv=y=254:{between(10, 12)}"
        files = self.assert_cases([("hot", hot, [("levels", 10, 12)]), ("legal", hot.replace("y=254", "y=244:u=128:v=128"), [])], [LOSSLESS])
        self.assertEqual(files["hot.mkv"]["findings"][0]["cure"], "gst-itu conform --legalize 'hot.mkv'")
        self.assert_cases([("hot", hot, [("levels", 10, 12)])])
        full = self.make("full", "color=s=320x180:d=0.4,format=yuv444p,geq=lum='clip(mod(X*7+Y+N,300)-22,0,255)':cb=128:cr=128")
        self.assertIn("--set in-range=0-255", [one["cure"] for one in self.qc(full)[full]["findings"] if one["check"] == "range"][0])
        hdr = "-color_trc smpte2084 -color_primaries bt2020 -colorspace bt2020nc -c:v libx265 -x265-params log-level=none:max-cll="
        for stated, expected in [(500, [("range", 0, 4)]), (1010, [])]:
            self.make("pq.mp4", "color=s=64x64:d=0.2,format=yuv420p10le,lutyuv=y=723:u=512:v=512", f"{hdr}{stated},{stated}")
            self.assert_findings(self.qc("pq.mp4")["pq.mp4"], expected)

    def test_field_order_also_of_one_insert(self):
        top, bottom = (f"{moving(2, 50)},tinterlace=interleave_{first}" for first in ("top", "bottom"))
        insert = f"{top}[a];{bottom}[b];[a][b]overlay={between(15, 34)}:format=yuv444"
        files = self.assert_cases([
            ("right", f"{top},setfield=tff", []),
            ("wrong", f"{bottom},setfield=tff", [("field-order", 0, 49)]),
            ("insert", f"{insert},setfield=tff", [("field-order", 15, 34)]),
            ("psf", f"{moving(2)},setfield=tff", [("scan", 0, 49)]),
        ], options=f"{INTERLACED} -top 1", tolerance=1)
        self.assertRegex(files["wrong.mp4"]["findings"][0]["cure"], "--system (576|1080)i50 --set in-scan=bff")
        cures = [one["cure"] for one in self.qc("wrong.mp4", "--system=720p50", "--profile=dnxhd")["wrong.mp4"]["findings"]]
        self.assertIn("gst-itu conform --system 720p50 --set in-scan=bff --profile dnxhd 'wrong.mp4'", cures)
        self.assertEqual(files["insert.mp4"]["findings"][0]["cure"], "")
        self.assert_cases([("bottom", f"{bottom},setfield=bff", []), ("top", f"{top},setfield=bff", [("field-order", 0, 49)])], [H264], f"{INTERLACED} -top 0")

    def test_combing_in_progressive_video(self):
        combed = f"{moving(2)}[a];{moving(2, 50)},tinterlace=interleave_top[b];[a][b]overlay={between(15, 34)}:format=yuv444,setfield=prog"
        clock = f"{moving(0.04)},loop=124:1,drawtext=text=%{{n}}:fontsize=10:x=4:y=4:fontcolor=white"
        self.assert_cases([("combed", combed, [("scan", 15, 34)]), ("clock", clock, [])], tolerance=1, rules=["freeze.severity=off"])

    def test_pull_down_and_its_breaks(self):
        film = f"{moving(4, '24000/1001')},telecine=pattern=23"
        cut = f"{film},select='not(between(n,60,61))',setpts=N*1001/30000/TB"
        cases = [("film", f"{film},setfield=tff", [("cadence", 0, 119)]), ("cut", f"{cut},setfield=tff", [("cadence", 0, 117), ("cadence", 60, 60)])]
        self.assert_cases(cases, options=f"{INTERLACED} -top 1", rate=30000 / 1001, tolerance=1)

    def test_regular_repeats(self):
        files = self.assert_cases([("repeats", f"{moving(2)},fps=30", [("cadence", 3, 57)]), ("none", moving(2, 30), [])], rate=30)
        self.assertEqual(files["repeats.mp4"]["findings"][0]["size"], 6)

    def test_borders(self):
        width, height = map(int, SIZE.split("x"))

        def with_bars(*boxes, first=10, last=64):
            return moving(3) + "".join(f",drawbox={box}:black:fill:{between(first, last)}" for box in boxes)

        letterbox = "0:0:iw:24", "0:ih-24:iw:24"
        files = self.assert_cases([
            ("letterbox", with_bars(*letterbox), [("framing", 10, 64)]),
            ("brief", with_bars(*letterbox, last=58), []),
            ("pillarbox", with_bars("0:0:40:ih", "iw-40:0:40:ih"), [("framing", 10, 64)]),
            ("blanking", with_bars("0:0:4:ih"), [("framing", 10, 64)]),
        ])
        self.assertIn(f"letterbox, and the active picture is {width}x{height - 48} at 0,24", files["letterbox.mp4"]["findings"][0]["message"])
        self.assertIn("pillarbox", files["pillarbox.mp4"]["findings"][0]["message"])
        self.assertIn("blanking", files["blanking.mp4"]["findings"][0]["message"])

    def test_upconversion(self):
        sharp = moving(2, size="1920x128")
        enlarged = f"{sharp},split[a][b];[b]scale=720:128,scale=1920:128[c];[a][c]overlay={between(10, 39)}:format=yuv444"
        files = self.assert_cases([("enlarged", enlarged, [("upconversion", 10, 39)]), ("sharp", sharp, [])], tolerance=1)
        self.assertEqual(files["enlarged.mp4"]["findings"][0]["size"], 720)
        taller = f"{moving(1.2, size='320x576')},{NOISE},scale=1280:720"
        self.assertEqual(self.assert_cases([("taller", taller, [("upconversion", 0, 29)])], [H264])["taller.mp4"]["findings"][0]["size"], 576)
        padded = f"{moving(1.2)},{NOISE},format=yuv444p10le"
        self.assert_cases([("padded", padded, [("upconversion", 0, 29)]), ("deep", padded + ",lutyuv=y=val*0.99", [])], [LOSSLESS])

    def test_uneven_times_and_a_break_in_timecode(self):
        self.assert_cases([("hole", f"{moving(2)},select='not(between(n,21,22))'", [("timing", 20, 22)])], [LOSSLESS], "-fps_mode passthrough")
        for name, label in [("a.m2v", "10:00:00:00"), ("b.m2v", "10:00:01:00"), ("c.m2v", "11:00:00:00")]:
            self.make(name, moving(1), f"-pix_fmt yuv420p -gop_timecode {label}")
        self.store("d.m2v", self.load("a.m2v"), self.load("b.m2v"), self.load("c.m2v"))
        file = self.qc("d.m2v", "--set=system.severity=off")["d.m2v"]
        self.assert_findings(file, [("timing", 50, 50)])
        self.assertIn("from 10:00:01:24 to 11:00:00:00", file["findings"][0]["message"])

    def test_the_element_alarms_at_once_and_reports_every_format_alike(self):
        for caps in ["v210,width=48,height=32", "BGRx,width=33,height=17", "GRAY16_LE,width=1,height=1", "NV12,width=64,height=48,interlace-mode=interleaved"]:
            with self.subTest(caps):
                chain = f"itutestsrc pattern=black num-buffers=30 ! video/x-raw,framerate=25/1,format={caps}"
                said = self.launch(f"{chain} ! ituqc rules=black.seconds=1 report-location=a.json ! fakesink", "-m").stdout.decode()
                self.assertRegex(said, r"(?s)ituqc-alarm, check=\(string\)black[^\n]* end=\(double\)1,.*ituqc, check=\(string\)black")
                report = json.loads(self.load("a.json"))
                self.assertEqual([report["verdict"], *([one["check"], one["end"]] for one in report["findings"])], ["warn", ["black", 1.2]])
        self.assertIn(b"no rule 'black.second'", self.launch("itutestsrc ! ituqc rules=black.second=1 ! fakesink", check=False).stderr)

    def test_real_footage_has_no_fault_of_picture(self):
        if "ITU_FOOTAGE" not in os.environ:
            self.skipTest("ITU_FOOTAGE names no folder")
        for file in self.qc(*Path(os.environ["ITU_FOOTAGE"]).glob("*.mp4")).values():
            checks = {one["check"] for one in file["findings"]}
            self.assertFalse(checks & {"flashes", "scan", "cadence", "black", "freeze", "framing", "upconversion"}, file["file"])


if __name__ == "__main__":
    main()
