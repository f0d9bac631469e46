"""Tests the inputs and outputs of gst-itu: pipes, stills, streams that are left out, earlier results, and the info command."""

import json
import os
import re
import signal
import subprocess

from harness import TOOL, TOOLS, main
from media import BT709, MediaTest

GREY = "-f lavfi -i color=gray:s=96x64:d=0.4"


class Inputs(MediaTest):
    def test_standard_input_gives_the_same_movie_as_the_file(self):
        for name, options in [("a.y4m", "-an"), ("b.ts", ""), ("c.mkv", "")]:
            with self.subTest(name):
                self.ffmpeg(f"-f lavfi -i testsrc2=s=96x64:d=2 -f lavfi -i sine=d=2 {options} {name}")
                self.tool(f"conform {name}")
                self.call("sh", "-c", f'cat {name} | "$0" conform -', TOOL)
                # Only the input's id differs.
                movies = [re.sub(rb"gst-itu input \w+", b"", self.load(f"out/{stem}-bt709.mov")) for stem in [name[0], "stdin"]]
                self.assertTrue(movies[0] == movies[1])

    def test_an_interrupt_ends_the_wait_for_a_pipe(self):
        self.ffmpeg("-f lavfi -i color=s=320x240:d=8 a.y4m")
        with subprocess.Popen([TOOL, "conform", "-"], cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
            run.stdin.write(self.load("a.y4m"))
            run.stdin.flush()
            run.send_signal(signal.SIGINT)
            self.assertEqual(run.wait(self.patience), 130)
        self.assertEqual(list(self.folder.glob("out/*")), [])

    def test_a_numbered_sequence(self):
        os.mkdir(self.folder / "shots")
        self.ffmpeg("-f lavfi -i color=s=48x16:d=0.24,format=gray,geq=N*40 -start_number 8 shots/take2_%d.png")
        self.store("shots/take3_9.png", self.load("shots/take2_8.png"))
        for location, rate, exact, first in [("take2_%04d.png", "29.97", "30000/1001", 8), ("take2_9.png", "24", "24/1", 9)]:
            with self.subTest(location):
                self.tool(f"conform --rate {rate} shots/{location}")
                made = f"out/take2_{first}-bt709.mov"
                self.assertEqual([self.stream(made)[key] for key in ["avg_frame_rate", "nb_frames"]], [exact, str(14 - first)])
                self.assertEqual(self.pixel(made, 8, 8, 2)[0], round(64 + 876 * 40 * (first - 6) / 255))
        self.assertIn("Made:  1 frame ", self.tool("conform shots/take2_9.png"))
        self.assertIn("--rate", self.tool("conform shots/take2_%04d.png", 2))
        os.remove(self.folder / "shots/take2_11.png")
        self.assertRegex(self.tool("check --rate 25 shots/take2_8.png", 1), "Damage: 0.120 s to 0.160 s.*numbered 11")
        self.ffmpeg(f"{GREY} a.mp4")
        for words, cause in [("--rate 25 a.mp4", "has its own"), ("--rate 0 a.mp4", "--rate needs"), ("--rate fast a.mp4", "--rate needs")]:
            self.assertIn(cause, self.tool("check " + words, 2))

    def test_each_stream_that_is_left_out_gets_one_line(self):
        self.store("a.srt", b"1\n00:00:00,000 --> 00:00:00,300\nHello\n")
        self.ffmpeg(f"{GREY} {GREY} -i a.srt -map 0 -map 1 -map 2 -map 2 -attach a.srt -metadata:s:t mimetype=text/plain a.mkv")
        output = [line for line in self.tool("conform a.mkv").splitlines() if "left out" in line]
        self.assertEqual([line.split("(")[0] for line in output],
                         [f"Note: A {what} " for what in ["further video stream", "stream of subtitles", "stream of subtitles", "data stream"]])
        self.assertIn("A further video stream (stream 1, h264) is not checked.", self.tool("check a.mkv"))
        self.assertEqual(len(self.read("a.mkv").lines_of("video_1")), 10)

    def test_only_the_first_programmes_sound_is_taken(self):
        self.ffmpeg(f"{GREY} -f lavfi -i sine=d=0.4 -map 0 -map 1 -map 0 -map 1 -program st=0:st=1 -program st=2:st=3 a.ts")
        self.assertIn("belongs to another programme", self.tool("conform a.ts"))
        self.assertEqual(len(self.ffprobe("out/a-bt709.mov", "a", "stream")["streams"]), 1)


class Outputs(MediaTest):
    def outputs(self):
        return {path.name: path.read_bytes() for path in (self.folder / "out").iterdir()}

    def test_a_result_of_another_input_is_kept_and_one_of_the_same_is_replaced(self):
        for folder, level in [("private-a", 60), ("private-b", 120)]:
            os.mkdir(self.folder / folder)
            self.ffmpeg(f"{GREY},lutyuv=y={level} {BT709} {folder}/clip.mp4")
        commands = [("conform", 0), ("check", 0), ("check --csv", 0), ("verify --report out/r.json", 1)]
        for words, status in commands * 2:
            self.assertNotIn("Kept", self.tool(f"{words} private-a/clip.mp4", status))
        first = self.outputs()
        for words, status in commands:
            self.assertIn("Kept:  out/", self.tool(f"{words} private-b/clip.mp4", status))
        second = self.outputs()
        self.assertEqual(len(second), 2 * len(first))
        for name, data in first.items():
            self.assertTrue(second[name.replace(".", ".1.")] == data != second[name], name)
            self.assertEqual(b"private-b/clip.mp4" in second[name], name.endswith(("json", "csv")))
            self.assertTrue(b"private" not in data or name.endswith(("json", "csv")))
        self.assertEqual(self.ffmpeg("-err_detect crccheck+explode -i out/clip-bt709.png -f rawvideo -")[0], round((120 - 16) * 255 / 219))

        # An input with the same path may be a new recording, and a file that we did not write may be anything.
        # In both cases the older output is kept.
        self.store("private-b/clip.mp4", self.load("private-a/clip.mp4"))
        self.store("out/clip-bt709.png", b"mine")
        self.tool("conform private-b/clip.mp4")
        self.assertTrue(self.outputs()["clip-bt709.2.mov"] == second["clip-bt709.mov"])
        self.assertEqual(self.outputs()["clip-bt709.2.png"], b"mine")

    def test_a_full_disk_is_an_error_and_harms_no_earlier_result(self):
        self.ffmpeg("-f lavfi -i color=s=720x576:d=1 a.mp4")
        self.tool("conform a.mp4")
        before = self.outputs()
        result = self.call("prlimit", "--fsize=9000000", TOOL, "conform", "a.mp4", check=False)
        self.assertTrue(result.returncode == 2 and b"Make room" in result.stderr and self.outputs() == before, result)

    def test_only_the_file_plugin_and_the_command_link_ffmpeg(self):
        for name, links in [("gst/libgstitu.so", False), ("gst/itu/libgstitu-1.0.so", False), ("gst/file/libgstitufile.so", True)]:
            needed = self.call("readelf", "--dynamic", TOOLS.parent / name).stdout
            self.assertEqual(b"[libav" in needed or b"[libsw" in needed, links, name)


class Info(MediaTest):
    def test_it_names_the_system_and_where_each_tag_comes_from(self):
        coding = "-c:v mpeg2video -pix_fmt yuv422p -flags +ildct -top 1 -color_primaries bt709 -timecode 10:00:00:00"
        self.ffmpeg(f"-f lavfi -i color=s=1920x1080:d=0.2 -f lavfi -i sine=r=48000:d=0.2 -ac 2 {coding} a.mxf")
        self.ffmpeg("-f lavfi -i color=s=720x576:r=24:d=0.2 -aspect 16:9 -c:v ffv1 b.mkv")
        self.ffmpeg("-f lavfi -i sine=d=0.2 c.wav")
        self.store('d"\t.txt', b"text")
        output = self.tool("info a.mxf b.mkv c.wav")
        for line in ["system +1080i50\n", "1920x1080, 16:9, 25 frames/s", r"timecode +10:00:00:00 \(container\)", r"transfer +bt709 \(guess\)",
                     r"scan +top-field-first \(bitstream\)", "pcm_s16le, 2 channels.* at 48000 Hz", "720x576, 16:9, 24 frames/s",
                     "none; the nearest is 576.*framerate is 24/1", "1 channel.* at 44100 Hz"]:
            self.assertRegex(output, line)
        result = self.call(TOOL, "info", "--json", "a.mxf", 'd"\t.txt', "b.mkv", check=False)
        first, second, third = json.loads(result.stdout)["files"]
        self.assertEqual((result.returncode, second["name"], "error" in second), (2, 'd"\t.txt', True))
        video, sound = first["streams"]
        self.assertEqual([video["system"], video["tags"]["primaries"], sound["channels"], first["duration"]],
                         ["1080i50", {"value": "bt709", "source": "container"}, 2, 0.2])
        self.assertEqual([third["streams"][0][key] for key in ["system", "shape"]], ["", "16:9"])


if __name__ == "__main__":
    main()
