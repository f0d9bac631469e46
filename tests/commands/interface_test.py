"""Tests that no released name is removed or changed, and that the generated pages are up to date.

tests/public-names.txt lists the released names.
"""

import os
import re
import struct

from harness import ROOT, TOOL, TOOLS, InFolder, main

SMALL = "video/x-raw,width=240,height=144"
# Together, these pipelines post every kind of element message.
MESSAGE_PIPELINES = [
    f"itutestsrc pattern=probe num-buffers=12 ! {SMALL},framerate=24/1 ! itupulldown ! itupullup ! ituretime "
    "! video/x-raw,framerate=25/1 ! itupsfenc ! itupsfdec mode=auto ! itumeter ! itulegalize ! ituverify",
    f"itutestsrc pattern=ramp num-buffers=6 ! {SMALL},format=Y444,colorimetry=1:3:5:1 "
    "! capssetter caps=video/x-raw,colorimetry=bt709 ! itumeter ! ituconform system=576p50 ! itusystem",
    "itutestsrc pattern=bt2111 system=1080p25 dynamic-range=pq num-buffers=1 ! itumeter ! capssetter caps=video/x-raw,colorimetry=bt709 ! ituverify",
    f"itutestsrc num-buffers=2 pattern=bars100 ! {SMALL} ! ituqc post-levels=true",
    f"itutestsrc num-buffers=2 pattern=black ! {SMALL} ! ituqc rules=black.seconds=0",
    "ituframesync system=576i50 loss-timeout=0 latency=0 num-buffers=2",
    f"itutestsrc num-buffers=1 ! {SMALL} ! iturtppay ! identity eos-after=30 ! iturtpdepay",
    "filesrc location=damaged.raster ! iturasterdec",
    "itufilesrc location=cut.mkv name=in in.video_0 ! ituconvert ! itufilesink location=a.mov name=out in.audio_0 ! out. fakesrc num-buffers=1",
]


class Interface(InFolder):
    def message_fields(self):
        self.launch("itutestsrc system=576p50 num-buffers=1 ! iturasterenc ! filesink location=damaged.raster")
        with open(self.folder / "damaged.raster", "r+b") as dump:
            dump.seek(1_000_000)
            dump.write(struct.pack("<H", 555))
        self.make_clip("cut.mkv", "-f", "lavfi", "-i", "sine=d=0.4", "-c:v", "ffv1", "-c:a", "flac")
        os.truncate(self.folder / "cut.mkv", (self.folder / "cut.mkv").stat().st_size * 3 // 4)
        output = "".join(self.launch(f"{chain} ! fakesink", "-m").stdout.decode() for chain in MESSAGE_PIPELINES)
        return {
            f"message {name} {field} {kind}"
            for name, fields in re.findall(r"\(element\): (itu[\w-]+)(, .*)", output)
            for field, kind in re.findall(r", ([\w-]+)=\((\w+)\)", fields)
        }

    def symbols(self, pattern):
        listed = self.call("nm", "--dynamic", "--defined-only", next(TOOLS.parent.glob(pattern)))
        return {"symbol " + line.split()[-1] for line in listed.stdout.decode().splitlines()}

    def options(self):
        names = set()
        for command in ["conform", "check", "qc", "info", "generate", "verify", "systems", "profiles"]:
            output = self.call(TOOL, command, "--help").stdout.decode()
            names |= {f"command {command}", *(f"option {command} {o}" for o in re.findall(r"(?:^  |, )(--?[a-z][a-z-]*)", output, re.M))}
        return names

    def test_no_public_name_goes_or_changes_and_each_new_one_is_listed(self):
        current = set(self.call(TOOLS / "itu-describe", "names").stdout.decode().splitlines())
        current |= self.message_fields() | self.options()
        psf = self.launch(f"itutestsrc num-buffers=1 ! {SMALL} ! itupsfenc ! fakesink", "-v").stdout
        current |= {"caps video/x-raw " + name.decode() for name in re.findall(rb"(segmented[\w-]*)=", psf)}
        current |= self.symbols("gst/libgstitu.so") | self.symbols("gst/file/libgstitufile.so") | self.symbols("gst/itu/libgstitu-1.0.so")
        listed = set((ROOT / "tests/public-names.txt").read_text().splitlines())
        self.assertEqual(sorted(listed - current), [], "These are released, and must stay.")
        self.maxDiff = None
        self.assertFalse(current - listed, "Add to tests/public-names.txt:\n" + "\n".join(sorted(current - listed)))

    def test_the_generated_pages_are_up_to_date(self):
        for page in ["systems", "reference"]:
            made = self.call(TOOLS / "itu-describe", page).stdout
            self.assertTrue(made == (ROOT / f"docs/{page}.md").read_bytes(), f"Run itu-describe {page} again.")

    def test_the_manual_has_every_option(self):
        manual = (ROOT / "tools/gst-itu.1").read_text().replace("\\-", "-")
        for name in self.options():
            self.assertIn(name.split()[-1], manual)

    def test_the_conformance_page_names_tests_that_exist(self):
        sources = "".join(path.read_text() for path in ROOT.glob("tests/**/*_test.*"))
        names = re.findall(r"`(\w+_\w+_\w+)`", (ROOT / "docs/conformance.md").read_text())
        self.assertGreater(len(names), 20)
        self.assertEqual([name for name in names if f" {name}" not in sources], [])


if __name__ == "__main__":
    main()
