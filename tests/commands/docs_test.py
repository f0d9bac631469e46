"""Runs every pipeline and command in the docs, and checks their links."""

import json
import re
import shlex
import socket
import subprocess

from harness import IS_SANITIZED, ROOT, TOOLS, InFolder, main

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]
CODE_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# These lines build or install the project, or set up the reader's shell, so they are not run here.
SETUP_COMMANDS = ("scripts/", ".ci/", "meson ", "ninja ", "export ")


def commands_in(text):
    """Returns the commands in a page's `sh` blocks, each joined into one line."""
    blocks = [code for language, code in CODE_BLOCK.findall(text) if language == "sh"]
    lines = "".join(blocks).replace("\\\n", " ").splitlines()
    return [line for line in lines if line and not line.startswith(("#", *SETUP_COMMANDS))]


def anchors_in(page):
    """Returns the anchors that GitHub makes from a page's headings."""
    headings = re.findall(r"^#+ (.*)$", CODE_BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Docs(InFolder):
    def start(self, command):
        """Takes a line of gst-launch, and returns once the pipeline waits for data."""
        run = subprocess.Popen(["bash", "-c", "exec " + command], cwd=self.folder, stdout=subprocess.PIPE)
        self.addCleanup(run.kill)
        while not re.search(b"PREROLLING|New clock", line := run.stdout.readline()):
            self.assertTrue(line)
        return run

    def run_command(self, command):
        """A command must exit with 0, unless it ends in a comment such as `# exit status 1`."""
        stated = re.search(r"# exit status (\d+)$", command)
        result = self.call("bash", "-c", f"PATH={shlex.quote(str(TOOLS))}:$PATH; {command}", check=False)
        self.assertEqual(result.returncode, int(stated[1]) if stated else 0, (result.stdout[-900:], result.stderr))
        self.assertNotIn(b"WARNING", result.stderr)

    def make_inputs(self):
        """Makes the files that the examples read."""
        self.make_clip("input.mp4", "-c:v", "mpeg4")
        self.make_clip("rejected.mp4", "-vf", "lutyuv=y=220:v=230", "-frames:v", "2", "-c:v", "mpeg4")
        self.make_clip("take2.mxf", "-c:v", "mpeg2video")
        self.make_clip("a.ts", "-c:v", "mpeg2video")
        self.make_clip("shot%04d.dpx", "-frames:v", "2")
        sound = ["-f", "lavfi", "-i", "sine=d=10:r=48000", "-c:a", "flac", "-c:v", "mpeg4"]
        stereo = ["-f", "lavfi", "-i", "sine=d=0.8:r=48000", "-ac", "2", "-c:a", "pcm_s24le"]
        self.make_clip("master.mov", *stereo, "-c:v", "prores", "-timecode", "10:00:00:00", source="testsrc2=s=320x180:d=0.8")
        hlg = ["-color_trc", "arib-std-b67", "-color_primaries", "bt2020", "-colorspace", "bt2020nc"]
        self.make_clip("phone.mov", *hlg, "-c:v", "prores", "-frames:v", "2")
        (self.folder / "incoming").mkdir()
        self.store("incoming/a.mp4", self.load("rejected.mp4"))
        self.store("house.ini", re.search(r"```ini\n(.*?)```", (ROOT / "docs/qc.md").read_text(), re.DOTALL)[1].encode())
        self.store("look.cube", b"LUT_1D_SIZE 2\n0 0 0\n1 0.9 0.8\n")
        self.make_clip("film24.mkv", *sound, source="testsrc2=s=64x48:r=24:d=10")

    def test_every_pipeline_and_command_runs(self):
        self.make_inputs()
        # conda-forge builds GStreamer without it.
        has_pitch = self.call("gst-inspect-1.0", "--exists", "pitch", check=False).returncode == 0
        count = 0
        ports = {}
        for number in ["5004", "5006", "5008"]:
            with socket.socket(type=socket.SOCK_DGRAM) as finder:
                finder.bind(("127.0.0.1", 0))
                ports[number] = str(finder.getsockname()[1])
        waiting = []
        for page in PAGES:
            text = re.sub(r"(?<=[=:])500[468]\b", lambda port: ports[port[0]], page.read_text())
            if IS_SANITIZED:
                # The sanitizers need minutes for a line-up in HD. delivery_test.py has one in SD.
                text = re.sub('--lineup --slate ".*?"', "", text)
            if not has_pitch:
                text = text.replace("pitch tempo=", "speed speed=")
            for command in commands_in(text):
                with self.subTest(page=page.name, command=command):
                    if command.endswith("&"):
                        waiting.append(self.start(command[:-1]))
                    else:
                        self.run_command(command)
                count += 1
        for run in waiting:
            run.communicate(timeout=self.patience)
            self.assertEqual(run.returncode, 0)
        # The receiver shows bars until the probe comes, and the report names the last signal.
        received = json.loads((self.folder / "received.json").read_text())["summary"]
        self.assertEqual([received["frames"], received["frames-with-signal"]], [100, 100])
        self.assertGreater(count, 40)
        self.assertEqual(self.probe("film25.mkv", "r_frame_rate,nb_read_frames"), "25/1,240")
        words = (self.folder / "checkfield.hex").read_text().split()
        self.assertEqual((len(words), words[:4]), (1650 * 750, ["fffff", "00000", "00000", "b62d8"]))
        retimed = self.call("ffmpeg", "-v", "error", "-i", "film25.mkv", "-f", "s16le", "-").stdout
        self.assertAlmostEqual(len(retimed) / 2 / 48000, 240 / 25, delta=0.02)

    def test_every_link_has_a_target(self):
        for page in PAGES:
            for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", CODE_BLOCK.sub("", page.read_text())):
                with self.subTest(page=page.name, link=link):
                    path, _, anchor = link.partition("#")
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors_in(target))

    def test_a_file_of_another_system_is_told_why(self):
        self.make_clip("input.mp4", "-c:v", "mpeg4", source="testsrc2=s=1280x720:d=0.1")
        for between in ["", "ituconvert !"]:
            chain = f"filesrc location=input.mp4 ! decodebin ! {between} itusystem system=720p50"
            # The log has each bus message; gst-launch may stop before it has printed a warning.
            command = ["gst-launch-1.0", "--gst-debug=itu:2", *chain.split(), "!", "fakesink"]
            self.assertIn(b"framerate is 25/1, not 50/1", self.call(*command, check=False).stderr)

    def test_the_plots_are_of_the_real_output(self):
        self.call(ROOT / "scripts/plot_sync.py", ".")
        for name in ["line-sync.svg", "field-sync.svg"]:
            self.assertTrue((self.folder / name).read_text() == (ROOT / "docs/raster" / name).read_text())


if __name__ == "__main__":
    main()
