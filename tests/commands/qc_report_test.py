"""Tests how gst-itu qc treats folders, rules, line-up and interrupts, and tests its reports."""

import csv
import json
import os
import re
import signal
import subprocess

from browser import Browser
from harness import IS_SANITIZED, ROOT, TOOL, main
from qc_clips import H264, QcTest, between, moving

GOOD = moving(0.4, size="64x64")
HOT = f"{GOOD},lutyuv=y=254:{between(3, 4)}"
HOSTILE = "=1+1,\"<img src=x onerror=alert(1)>' $(touch pwned) Æ.mkv"


class Command(QcTest):
    def make_folder(self):
        (self.folder / "in/deep").mkdir(parents=True)
        self.make("in/good", GOOD)
        self.make("in/deep/hot", HOT)
        self.make("in/poster.png", GOOD, "-frames:v 1")
        for name in ["notes.txt", "README", ".DS_Store", "._good.mkv"]:
            self.store("in/" + name, b"These are no pictures.\n")
        (self.folder / "in/deep/loop").symlink_to("..")

    def test_a_folder_is_walked_and_a_bad_file_stops_nothing(self):
        self.make_folder()
        self.qc("in/good.mkv", status=0)
        files = self.qc("in", status=1)
        self.assertEqual({name: file["verdict"] for name, file in files.items()}, {"in/deep/hot.mkv": "fail", "in/good.mkv": "pass"})
        self.assertIn("Skipped: 3 documents and 2 hidden files.", self.said)
        self.assertIn("FAIL  in/deep/hot.mkv: levels\n", self.said)
        finding = files["in/deep/hot.mkv"]["findings"][0]
        self.assertEqual([finding[name] for name in ("severity", "start", "end", "start-timecode", "end-timecode", "size")], ["failure", 0.12, 0.2, "00:00:00:03", "00:00:00:04", 100])
        self.store("in/empty.mxf")
        self.store("in/cut.mkv", self.load("in/good.mkv")[:-1500])
        files = self.qc("in", "missing.mov", status=2)
        self.assertEqual([name for name, file in files.items() if file["error"]], ["in/empty.mxf", "missing.mov"])
        self.assertEqual(files["in/cut.mkv"]["findings"][0]["check"], "damage")

    def test_only_changed_files_are_checked_again(self):
        self.make_folder()
        first = self.qc("in")
        self.assertEqual(self.qc("in"), first)
        self.assertEqual(self.said.count("(unchanged)"), 2)
        self.make("in/deep/hot", GOOD)
        self.qc("in", status=0)
        self.assertEqual(re.findall(r"(\S+) \(unchanged\)", self.said), ["in/good.mkv"])
        self.qc("in", "--set", "black.seconds=3")
        self.assertNotIn("(unchanged)", self.said)
        self.qc("in/deep/hot.mkv")
        self.assertEqual(len(json.loads(self.load("out/qc.1.json"))["files"]), 2)

    def test_an_interrupted_or_killed_run_keeps_what_it_finished(self):
        self.make("a", GOOD)
        self.ffmpeg("-stream_loop 9999 -i a.mkv -c copy b.mkv")
        for number, status in [(signal.SIGKILL, -9), (signal.SIGINT, 130)]:
            os.utime(self.folder / "a.mkv")
            with subprocess.Popen([TOOL, "qc", "a.mkv", "b.mkv"], cwd=self.folder, stdout=subprocess.PIPE) as run:
                next(line for line in run.stdout if line.startswith(b"PASS  a.mkv"))
                run.send_signal(number)
                run.stdout.read()
            self.assertEqual(run.returncode, status)
            if number == signal.SIGINT:
                self.assertFalse(json.loads(self.load("out/qc.json"))["complete"])
            self.qc("a.mkv")
            self.assertIn("(unchanged)", self.said)

    def test_rules_come_from_a_file_as_editors_save_it(self):
        self.make("hot", HOT)
        text = "; House rules\n[Levels]\nSeverity = warning  # for now\n\n[black]\nseconds=3\n"
        for saved in [text.encode(), text.replace("\n", "\r\n").encode("utf-8-sig"), text.encode("utf-16")]:
            self.store("rules.ini", saved)
            self.assertEqual(self.qc("hot.mkv", "--rules", "rules.ini")["hot.mkv"]["verdict"], "warn")
        self.assertEqual(self.qc("hot.mkv", "--rules", "rules.ini", "--set", "levels.high=1020", "--set", "levels.area=100")["hot.mkv"]["verdict"], "pass")
        for rules, cause in [("[black]\nsecs=3", "no rule 'black.secs'"), ("[blak]\nseconds=3", "no rule 'blak.seconds'"), ("[black]\nseconds=2,5", "decimal point"), ("seconds=3", "[black]")]:
            self.store("rules.ini", rules.encode())
            self.assertIn(cause, self.tool("qc --rules rules.ini hot.mkv", 2))
        documented = set(re.findall(r"`([a-z-]+\.[a-z-]+)`", (ROOT / "docs/qc.md").read_text()))
        self.launch("itutestsrc num-buffers=1 ! video/x-raw,width=64,height=64 ! ituqc report-location=a.json ! fakesink")
        known = re.findall(r"([\w.-]+)=", json.loads(self.load("a.json"))["settings"]["rules"])
        self.assertEqual([name for name in known if name not in documented and not name.endswith(".severity")], [])

    def test_system_profile_and_tags(self):
        self.tool("generate --system 576i50 --aspect 4:3 --pattern ramp --seconds 0.08 a.mov")
        self.qc("a.mov", "--system=576i50", "--profile=v210", status=0)
        for option, cause in [("--system=1080i50", "width is 720, not 1920"), ("--profile=prores-hq", "its codec is v210, not prores"), ("--profile=xdcam-hd422", "not MXF")]:
            finding = self.qc("a.mov", option, status=1)["a.mov"]["findings"][0]
            self.assertIn(cause, finding["message"])
            self.assertEqual(finding["cure"], f"gst-itu conform {option.replace('=', ' ')} 'a.mov'")
        self.qc("a.mov", "--system=576i50", "--aspect=16:9", status=1)
        self.make("untagged.mp4", GOOD, H264[1])
        self.make("both", GOOD, "-bsf:v h264_metadata=matrix_coefficients=5 -movflags +write_colr", H264)
        for file, cause in zip(self.qc("untagged.mp4", "both.mp4", status=0).values(), ["tags are missing", "contradicts itself"]):
            self.assertIn(cause, file["findings"][0]["message"])

    def test_a_delivery_passes_and_its_lineup_is_listed(self):
        if IS_SANITIZED:
            self.skipTest("750 frames of 720 lines take too long under the sanitizers")
        self.make("a", f"{moving(2, 50, '1280x720')};sine=440:r=48000:d=2,pan=stereo|c0=c0|c1=c0", "-c:a pcm_s24le", ("mov", "-c:v mpeg2video -q:v 2"))
        self.tool("conform --profile xdcam-hd422 --lineup --legalize --loudness r128 --to b.mxf a.mov")
        file = self.qc("b.mxf", "--system=720p50", "--profile=xdcam-hd422", status=0)["b.mxf"]
        self.assert_findings(file, [])
        parts = [[part[name] for name in ("part", "start", "end", "note")] for part in file["lineup"]]
        self.assertEqual(parts, [["bars", 0, 20, "with tone at -18.0 dBFS"], ["slate", 20, 27, ""], ["black", 27, 30, ""]])
        self.assertAlmostEqual(file["loudness"]["integrated"], -23, delta=0.1)

    def test_other_lineups_hide_no_fault_of_the_programme(self):
        bars, black, slate = "smptehdbars=s=320x180:d=1", "color=s=320x180:d=3", "color=gray:s=320x180:d=3,drawbox=20:20:40:40:white"
        programme = f"{moving(3, size='320x180')},lutyuv=y=16:u=128:v=128:{between(10, 59)}"
        for parts, listed, start in [([bars, slate, black], "bars slate black", 175), ([bars, slate], "bars slate", 100), ([bars], "bars", 25), ([black, bars, black], "black bars black", 175)]:
            chains = "".join(f"{part},format=yuv444p[{n}v];" for n, part in enumerate([*parts, programme]))
            name = self.make("a", chains + "".join(f"[{n}v]" for n in range(len(parts) + 1)) + f"concat={len(parts) + 1}")
            file = self.qc(name)[name]
            self.assertEqual([part["part"] for part in file["lineup"]], listed.split())
            self.assert_findings(file, [("black", start + 10, start + 59)])
        self.assertIn("only line-up", self.qc(self.make("b", bars))["b.mkv"]["findings"][0]["message"])

    def test_a_name_stays_text_in_the_table_and_in_the_cure(self):
        os.rename(self.folder / self.make("hot", HOT), self.folder / HOSTILE)
        cure = self.qc("--csv", HOSTILE)[HOSTILE]["findings"][0]["cure"]
        (row,) = csv.DictReader(self.load("out/qc.csv").decode("utf-8-sig").splitlines())
        self.assertEqual([row["file"], row["check"], row["cure"]], ["'" + HOSTILE, "levels", cure])
        self.call("sh", "-c", cure.replace("gst-itu", str(TOOL)))
        self.assertFalse((self.folder / "pwned").exists())
        self.qc(next(self.folder.glob("out/*.mov")), "--set=upconversion.severity=off", status=0)

    def test_workers_give_the_report_of_one_run(self):
        self.make_folder()
        whole = self.qc("in")
        self.call("parallel", "--will-cite", "-j2", TOOL, "qc", "-o", "parts/{#}", "{}", ":::", *whole, check=False)
        self.assertEqual(self.qc("--merge", "parts/2/qc.json", "parts/1/qc.json", "parts/1/qc.json", status=1), whole)
        self.store("list.txt", b"in/deep/hot.mkv\nin/good.mkv\n")
        script = re.search(r"```bash\n(.*?)```", (ROOT / "docs/qc.md").read_text(), re.DOTALL)[1]
        self.assertIn(b"PASS  in/good.mkv", self.call("env", "SLURM_ARRAY_TASK_ID=2", "sh", "-c", script.replace("gst-itu", str(TOOL))).stdout)
        self.store("cut.json", self.load("out/qc.json")[:200])
        self.assertIn("'cut.json' is not a whole report", self.tool("qc --merge cut.json", 2))


class Page(QcTest):
    def open_page(self):
        browser = Browser(self.folder / "profile")
        self.addCleanup(browser.close)
        browser.resize(1200, 900)
        browser.open(self.folder / "out/qc.html")
        return browser

    def test_it_sorts_and_filters_by_keyboard_and_fits_a_phone_and_paper(self):
        os.rename(self.folder / self.make("hot", HOT), self.folder / HOSTILE)
        self.store("z.mov")
        self.qc(self.make("a", GOOD), HOSTILE, "z.mov", status=2)
        browser = self.open_page()
        names = lambda: browser.value("[...document.querySelectorAll('tbody tr:not([hidden]) a')].map(a => a.textContent)")
        self.assertEqual(names(), ["z.mov", HOSTILE, "a.mkv"])
        self.assertEqual(browser.value("[...document.querySelectorAll('tbody .verdict')].map(b => b.textContent.slice(2))"), ["Error", "Fail", "Pass"])
        self.assertEqual(browser.value("[...document.images].map(i => i.naturalWidth)"), [160] * 17)
        self.assertEqual([one["request"]["url"] for one in browser.seen("Network.requestWillBeSent") if not one["request"]["url"].startswith("data:")], [(self.folder / "out/qc.html").as_uri()])
        browser.press("Tab", *"levels")
        self.assertEqual([names(), browser.value("document.querySelectorAll('section:not([hidden])').length")], [[HOSTILE], 1])
        browser.press(*["Backspace"] * 6, "Tab", "Tab", "Tab", "Enter")
        self.assertEqual(names(), [HOSTILE, "a.mkv", "z.mov"])
        browser.press("Enter")
        self.assertEqual(names(), ["z.mov", "a.mkv", HOSTILE])
        browser.resize(340, 3000)
        self.assertTrue(browser.value("document.documentElement.scrollWidth <= innerWidth"))
        self.assertIn(len(re.findall(rb"/Type /Page\b", browser.output("Page.printToPDF"))), [1, 2])
        self.assertEqual(browser.seen("Runtime.exceptionThrown") + browser.seen("Page.javascriptDialogOpening"), [])

    def test_a_thousand_files_and_ten_thousand_findings(self):
        (file,) = self.qc(self.make("hot", HOT)).values()
        finding = file["findings"][0] | {"picture": ""}
        files = [file | {"file": f"{n}.mkv"} for n in range(999)] + [file | {"findings": [finding] * 9999 + [finding | {"check": "flashes"}]}]
        self.store("many.json", json.dumps({"format": "gst-itu-qc", "version": 1, "files": files}).encode())
        self.qc("--merge", "many.json")
        self.assertLess(len(self.load("out/qc.html")), 18_000_000)
        browser = self.open_page()
        self.assertEqual(browser.value("[rows.length, document.querySelectorAll('#file-0 li').length]"), [1000, 10000])
        self.assertIn("flashes", browser.value("document.querySelector('#file-0 > ol').textContent"))
        browser.press("Tab", *"998")
        self.assertEqual(browser.value("document.getElementById('shown').textContent"), "1 of 1000 shown")


if __name__ == "__main__":
    main()
