"""Reads itumeter's reports as other programs would, and tests gst-itu check."""

import csv
import json
import os
import resource
import signal
import subprocess
import time

from harness import TOOL, InFolder, main

# Frames 3 to 5 and 8 are too bright.
FLASHES = "color=gray:s=64x48:d=0.4,format=yuv420p,lutyuv=y=254:enable='between(n,3,5)+eq(n,8)'"
PASSAGES = [("00:00:00:03", "00:00:00:05"), ("00:00:00:08", "00:00:00:08")]
# Every other frame is too bright.
BLINKING = "videotestsrc pattern=blink ! video/x-raw,format=I420,width=16,height=16 ! itumeter limits=custom luma-max=90"


class Reports(InFolder):
    def read(self, name):
        return json.loads((self.folder / name).read_text())

    def test_a_decimal_comma_does_not_reach_the_report(self):
        self.call("localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de")
        german = ["env", f"LOCPATH={self.folder}", "LC_ALL=de"]
        self.assertEqual(self.call(*german, "locale", "decimal_point").stdout, b",\n")
        chain = "gst-launch-1.0 videotestsrc num-buffers=2 ! itumeter report-location={} ! fakesink"
        for kind in ["json", "csv"]:
            self.call(*german, *chain.format("de." + kind).split())
            self.call(*chain.format("c." + kind).split())
            self.assertEqual(*((self.folder / f"{name}.{kind}").read_text() for name in ["de", "c"]))

    def test_json_and_csv_hold_the_same_passages(self):
        self.make_clip("a.mkv", "-c:v", "ffv1", source=FLASHES)
        meters = "itumeter report-location=r.json ! itumeter area-threshold=0.5 report-location=r.CSV"
        self.launch(f"filesrc location=a.mkv ! decodebin ! {meters} ! fakesink")
        report = self.read("r.json")
        self.assertEqual((report["version"], report["verdict"]), (1, "fail"))
        self.assertEqual((report["summary"]["frames"], report["settings"]["rgb-high-code"]), (10, 246))
        rows = list(csv.DictReader((self.folder / "r.CSV").read_text().splitlines()))
        self.assertTrue(all(None not in row and None not in row.values() for row in rows))
        for passages in [report["passages"], [row for row in rows if row["record"] == "passage"]]:
            self.assertEqual([(p["timecode-in"], p["timecode-out"]) for p in passages], PASSAGES)
            self.assertEqual((float(passages[0]["out-of-gamut"]), int(passages[0]["y-max"])), (100, 254))
        values = {(row["record"], row["name"]): row["value"] for row in rows}
        self.assertEqual((values["verdict", ""], values["setting", "area-threshold"]), ("fail", "0.5"))

    def test_the_streams_own_timecode_is_used(self):
        source = "itutestsrc num-buffers=2 pattern=limit-ramp timecode-start=10:00:59;29"
        self.launch(f"{source} ! video/x-raw,width=64,framerate=30000/1001 ! itumeter report-location=r.json ! fakesink")
        self.assertEqual(self.read("r.json")["passages"][0]["timecode-out"], "10:01:00;02")

    def test_a_report_is_valid_after_a_kill(self):
        chain = "videotestsrc is-live=true pattern=black ! itumeter report-location=r.json ! fakesink"
        with subprocess.Popen(["gst-launch-1.0", "-q", *chain.split()], cwd=self.folder) as run:
            path = self.folder / "r.json"
            while run.poll() is None and not (path.exists() and '"depth": 16' in path.read_text()):
                time.sleep(0.02)
            run.kill()
        self.assertEqual(self.read("r.json")["verdict"], "incomplete")

    def test_a_bad_path_fails_at_the_start(self):
        for name, cause in [("no/r.json", b"No such file"), ("r.txt", b".json or .csv")]:
            result = self.launch(f"videotestsrc ! itumeter report-location={name} ! fakesink", check=False)
            self.assertIn(cause, result.stderr)
            self.assertNotIn(b"PREROLL", result.stdout)

    def test_a_full_disk_is_an_error_and_leaves_a_valid_report(self):
        def limit():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

        self.launch("fakesrc num-buffers=1 ! fakesink")  # This writes the registry, which is larger than the limit.
        command = ["gst-launch-1.0", *f"{BLINKING} report-location=r.json ! fakesink".split()]
        result = subprocess.run(command, cwd=self.folder, capture_output=True, preexec_fn=limit, timeout=60)
        self.assertIn(b"Cannot write the report 'r.json'", result.stderr)
        self.assertGreater(len(self.read("r.json")["passages"]), 3)


class CheckFile(InFolder):
    def check(self, name):
        return self.call(TOOL, "check", "--", name, check=False)

    def test_a_failing_file_gets_its_passages_a_report_and_a_picture(self):
        name = "-a b ! 'é\" $(c).mkv"
        self.make_clip(name, "-c:v", "ffv1", source=FLASHES)
        result = self.check(name)
        self.assertEqual(result.returncode, 1, result.stderr)
        for part in [*(f"{first} to {last}" for first, last in PASSAGES), "Y' up to 254", "FAIL. 4 of 10"]:
            self.assertIn(part, result.stdout.decode())
        stem = self.folder / "out" / name.removesuffix(".mkv")
        with open(f"{stem}-levels.json") as report:
            self.assertEqual(json.load(report)["verdict"], "fail")
        picture = self.call("ffmpeg", "-v", "error", "-i", f"{stem}-worst.png", "-f", "rawvideo", "-").stdout
        self.assertTrue(picture[0] > 220 and picture[1] < 35 and picture[2] > 220, picture[:3])

    def test_what_fails_passes_after_the_legalizer(self):
        self.make_clip("a.mkv", "-c:v", "ffv1", source="testsrc2=d=0.2,eq=contrast=1.5:saturation=2,format=yuv422p")
        self.assertEqual(self.check("a.mkv").returncode, 1)
        self.launch("filesrc location=a.mkv ! decodebin ! ituconvert ! video/x-raw,format=v210 ! itulegalize ! qtmux ! filesink location=b.mov")
        self.assertEqual(self.check("b.mov").returncode, 0)

    def test_the_tags_of_uncompressed_quicktime_are_read(self):
        self.launch("itutestsrc num-buffers=1 pattern=bars100 ! video/x-raw,format=v210,width=720,height=486,"
                    "colorimetry=bt709,interlace-mode=interleaved ! qtmux ! filesink location=a.mov")
        result = self.check("a.mov")
        self.assertRegex(result.stdout, b"field-first.*colorimetry bt709")
        self.assertEqual(result.returncode, 0)

    def test_hlg_is_measured_as_it_is_and_shown_tone_mapped(self):
        tags = ["-color_trc", "arib-std-b67", "-color_primaries", "bt2020", "-colorspace", "bt2020nc", "-color_range", "tv"]
        self.make_clip("a.mkv", "-c:v", "ffv1", *tags, source="color=gray:d=0.08")
        self.assertEqual(self.check("a.mkv").returncode, 0)
        # Code 126 is 51.3 cd/m2, and 255 * (51.3 / 203) ** (1 / 2.4) is 143.7.
        self.assertEqual(self.call("ffmpeg", "-i", "out/a-worst.png", "-f", "rawvideo", "-").stdout[:3], bytes([144] * 3))

    def test_a_file_that_was_cut_short_does_not_pass(self):
        self.make_clip("a.mkv", "-c:v", "ffv1", source="color=gray:d=3,noise=c0s=9")
        self.assertEqual(self.check("a.mkv").returncode, 0)
        os.truncate(self.folder / "a.mkv", (self.folder / "a.mkv").stat().st_size // 2)
        self.assertEqual(self.check("a.mkv").returncode, 1)

    def test_an_error_is_neither_pass_nor_fail(self):
        (self.folder / "text.mov").write_text("not video\n" * 50)
        for name in ["text.mov", "missing.mov"]:
            result = self.check(name)
            self.assertEqual((result.returncode, len(result.stderr.splitlines())), (2, 1))


if __name__ == "__main__":
    main()
