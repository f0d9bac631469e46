"""Tests what itufilesrc reports as damage, what it does not, and what it refuses to open."""

import json
import os
import re
import socket
import struct
import zlib

from harness import TOOL, main
from media import BT709, SECOND, MediaTest

NOISE = "-f lavfi -i color=gray:s=160x96:d=4,noise=c0s=20:c0f=t"
TONE = "-f lavfi -i sine=r=48000:d=4"
X265 = "libx265 -x265-params log-level=none:keyint=25:pools=1"


class Damage(MediaTest):
    def assert_damaged(self, name, causes, near=None):
        """The damage must have one of `causes`. If `near` is given, it must start at about that many seconds."""
        damage = self.read(name).damage
        self.assertTrue({found["cause"] for found in damage} & set(causes.split()), damage)
        if near is not None:
            self.assertAlmostEqual(min(int(found["time"]) for found in damage) / SECOND, near, delta=0.35, msg=damage)

    def test_a_damaged_frame_is_found_at_its_time(self):
        for name, codec in [("a.mp4", "libx264 -g 25"), ("b.mxf", "mpeg2video -g 25 -q:v 2"), ("c.mov", "prores"), ("d.mkv", "ffv1 -level 3 -g 1"),
                            ("e.avi", "mpeg4 -g 25 -q:v 2"), ("f.mp4", X265), ("g.ts", X265)]:
            with self.subTest(name):
                self.ffmpeg(f"{NOISE} -c:v {codec} {name}")
                packet = next(p for p in self.packets(name) if float(p["pts_time"]) == 2 + 1.48 * (name == "g.ts"))
                data, size = self.load(name), int(packet["size"])
                start = int(packet["pos"]) + size // 4
                self.store(name, data[:start], bytes(size // 3), data[start + size // 3 :])
                self.assert_damaged(name, "concealed decode-error corrupt-data", 2)

    def test_frames_that_vanish_without_a_decoder_error_are_missing(self):
        for name, codec in [("a.mov", "mpeg2video -g 1"), ("b.avi", "mjpeg"), ("c.ts", "mpeg2video -g 1"), ("d.mxf", "mpeg2video -g 1")]:
            with self.subTest(name):
                self.ffmpeg(f"{NOISE} -c:v {codec} {name}")
                packets, data = self.packets(name), self.load(name)
                start, end = (int(packets[n]["pos"]) - 8 * name.endswith("avi") for n in (50, 60))
                self.store(name, data[:start], bytes(end - start), data[end:])
                self.assert_damaged(name, "missing-frames", 2)

    def test_a_long_zeroed_stretch_of_a_transport_stream_is_no_splice(self):
        self.ffmpeg("-f lavfi -i color=s=32x32:r=5:d=40 -c:v libx264 -g 1 a.ts")
        packets, data = self.packets("a.ts"), self.load("a.ts")
        start, end = (int(packets[n]["pos"]) for n in (50, 105))
        self.store("a.ts", data[:start], bytes(end - start), data[end:])
        self.assert_damaged("a.ts", "corrupt-data")

    def test_a_lost_fragment_or_segment_is_missing_frames(self):
        self.ffmpeg(f"{NOISE} -c:v libx264 -g 25 -sc_threshold 0 -movflags frag_keyframe+empty_moov+default_base_moof a.mp4")
        data = self.load("a.mp4")
        fragments = [box.start() - 4 for box in re.finditer(b"moof", data)]
        self.store("a.mp4", data[: fragments[2]], data[fragments[3] :])
        self.assert_damaged("a.mp4", "missing-frames", 2)
        for part, start in enumerate([0, 30]):
            self.ffmpeg(f"{NOISE} -t 2 -output_ts_offset {start} {part}.ts")
        self.store("b.ts", self.load("0.ts"), self.load("1.ts"))
        self.assert_damaged("b.ts", "missing-frames", 2)

    def test_one_lost_transport_packet_is_found_though_the_decoder_may_not_notice(self):
        self.ffmpeg(f"{NOISE} -c:v {X265}:qp=10 a.ts")
        start = int(self.packets("a.ts")[50]["pos"]) + 3 * 188
        self.store("b.ts", self.load("a.ts")[:start], self.load("a.ts")[start + 188 :])
        self.assert_damaged("b.ts", "corrupt-data", 2)

    def test_a_file_that_ends_early_or_inside_a_packet(self):
        for name, options in [
            ("a.mp4", "-movflags faststart"), ("b.mp4", "-g 25 -movflags frag_keyframe+empty_moov"), ("c.avi", "-c:v mjpeg"), ("d.mkv", ""),
            ("e.mxf", "-c:v mpeg2video -g 1"), ("f.y4m", "-an"), ("g.dv", "-s 720x576 -ac 2"), ("h.flv", "-c:v libx264 -c:a aac"), ("i.ts", ""), ("j.vob", ""),
        ]:
            self.ffmpeg(f"{NOISE} {TONE} {options} {name}")
            self.assertEqual(self.read(name).damage, [])
            boundary = int(next(p for p in self.packets(name)[50:] if "pos" in p)["pos"])
            # Formats that state no length cannot show a cut between two packets.
            for end in [boundary + 99] + [boundary] * (name[0] in "abcdeh"):
                with self.subTest(name=name, end=end):
                    self.store("cut", self.load(name)[:end])
                    self.assert_damaged("cut", "cut-short missing-frames corrupt-data")
                    self.assertIn("Damage: ", self.tool("conform cut", 1))
                    self.assertAlmostEqual(float(self.stream("out/cut-bt709.mov")["duration"]), 2, delta=0.3)

    def test_a_stream_that_starts_on_an_open_gop_is_whole_and_one_inside_a_gop_is_not(self):
        for codec in ["mpeg2video -g 12 -bf 2", "libx264 -x264-params open-gop=1:keyint=12:bframes=3:b-adapt=0:scenecut=0", X265 + ":keyint=12:b-adapt=0"]:
            with self.subTest(codec):
                self.ffmpeg(f"{NOISE} -c:v {codec} whole.ts")
                packets, data = self.packets("whole.ts"), self.load("whole.ts")
                key = [n for n, packet in enumerate(packets) if "K" in packet["flags"]][2]
                self.assertLess(float(packets[key + 1]["pts_time"]), float(packets[key]["pts_time"]))
                first = round(25 * (float(packets[key]["pts_time"]) - float(packets[0]["pts_time"])))
                self.store("a.ts", data[: 3 * 188], data[int(packets[key]["pos"]) :])
                self.ffmpeg("-v quiet -i a.ts -c copy b.mkv")
                for name in ["a.ts", "b.mkv"]:
                    read = self.read(name)
                    self.assertEqual((read.damage, read.per_frame("md5")), ([], self.frame_md5s("whole.ts")[first:]))
                self.store("c.ts", data[: 3 * 188], data[int(packets[key + 5]["pos"]) :])
                self.assert_damaged("c.ts", "missing-frames", 0)

    def test_damage_in_the_sound_fails_the_report_too(self):
        self.ffmpeg(f"{NOISE} {TONE} {BT709} -c:a flac a.mkv")
        packet, data = self.packets("a.mkv", "a")[-1], self.load("a.mkv")
        data[int(packet["pos"]) + int(packet["size"]) // 2] ^= 0xFF
        self.store("a.mkv", data)
        self.assertRegex(self.tool("check a.mkv", 1), r"(?s)Damage: 3\.\d+ s.*in the sound.*Verdict: FAIL. The file is damaged.")
        report = json.loads(self.load("out/a-levels.json"))
        self.assertEqual((report["verdict"], report["summary"]["failing-frames"], report["input"]["damage"] > 0), ("fail", 0, True))
        self.tool("conform --no-sound a.mkv")

    def test_a_pipeline_that_reads_no_messages_still_gets_a_warning(self):
        self.ffmpeg(f"{NOISE} a.mkv")
        os.truncate(self.folder / "a.mkv", len(self.load("a.mkv")) // 2)
        output = self.launch("itufilesrc location=a.mkv ! fakesink")
        self.assertEqual((output.stdout + output.stderr).count(b"The file is damaged at"), 1)
        # The command lists the damage itself, so it hides that warning.
        self.assertNotIn("itufilesrc-damage", self.tool("conform a.mkv", 1))


class UntrustedInput(MediaTest):
    def test_playlists_and_references_open_nothing(self):
        self.ffmpeg(f"{NOISE} -t 0.4 secret.ts")
        self.ffmpeg("-i secret.ts -c copy secret.mov")
        # Opening the pipe would block, and a connection would wait in the listener's queue.
        os.mkfifo(self.folder / "pipe.ts")
        with socket.create_server(("127.0.0.1", 0)) as listener:
            listener.setblocking(False)
            for target in ["secret.ts", "pipe.ts", f"http://127.0.0.1:{listener.getsockname()[1]}/a.ts"]:
                for name, lines in [("a.m3u8", f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{target}\n#EXT-X-ENDLIST\n"),
                                    ("b.mov", f"ffconcat version 1.0\nfile {target}\n")]:
                    self.store(name, lines.encode())
                    self.assertRegex(self.tool(f"check {name}", 2), "(?i)playlist")
            self.assertRaises(BlockingIOError, listener.accept)

        # This makes a QuickTime reference movie, whose data reference is an alias of secret.mov.
        movie = self.load("secret.mov")
        path = b"disk:secret.mov\0"
        alias = bytes(14) + b"\4disk".ljust(28, b"\0") + bytes(12) + b"\x0asecret.mov".ljust(64, b"\0") + bytes(16) + b"\0\1\0\1" + bytes(16)
        alias = b"alis" + alias + struct.pack(">HH", 2, len(path)) + path + b"\xff\xff\0\0"
        at = movie.rindex(b"url ", movie.index(b"dref")) - 4
        for kind in [b"moov", b"trak", b"mdia", b"minf", b"dinf", b"dref"]:
            size_at = movie.rindex(kind) - 4
            struct.pack_into(">I", movie, size_at, struct.unpack_from(">I", movie, size_at)[0] + len(alias) - 8)
        self.store("c.mov", movie[:at], struct.pack(">I", len(alias) + 4), alias, movie[at + 12 :])
        self.assertIn("reference movie", self.tool("check c.mov", 2))

    def test_a_file_name_is_never_taken_as_a_url_or_a_pattern(self):
        self.ffmpeg(f"{NOISE} -t 0.08 a.mov")
        self.ffmpeg(f"{NOISE} -frames:v 1 a.png")
        for name, frames in [("http:a.mov", 2), ("50%d.mov", 2), ("concat:a.mov|a.mov", 2), ("pipe:0", 2), ("a.m3u8", 2), ("%03d.png", 1)]:
            with self.subTest(name):
                self.store(name, self.load("a.png" if frames == 1 else "a.mov"))
                self.assertEqual(len(self.read(name).frames), frames)
                self.tool(f"conform -o {name}.out {name}")
        self.launch("itutestsrc num-buffers=1 system=576i50 ! itufilesink location=http:b%d.mov")
        self.assertEqual(self.stream("http:b%d.mov")["codec_name"], "v210")

    def test_the_writer_refuses_its_own_input_and_sound_alone(self):
        self.ffmpeg(f"{NOISE} {TONE} -t 0.4 a.mov")
        before = self.load("a.mov")
        for chain, cause in [("! ituconvert ! itufilesink location=./a.mov", b"is being read"),
                             ("name=in itufilesink location=b.mov name=out in.audio_0 ! out.audio_0", b"video is not linked")]:
            self.assertIn(cause, self.launch("itufilesrc location=a.mov " + chain, check=False).stderr)
        self.assertEqual(self.load("a.mov"), before)

    def test_a_missing_or_unknown_file_fails_the_start(self):
        self.store("text.mov", b"not video\n" * 50)
        for name, cause in [("missing.mov", b"No such file"), ("text.mov", b"not a movie"), (".", b"Is a directory")]:
            result = self.launch(f"itufilesrc location={name} ! fakesink", check=False)
            self.assertTrue(cause in result.stderr and b"PREROLLING" not in result.stdout, result)

    def test_what_cannot_be_read_gets_an_error_that_names_the_cause(self):
        self.ffmpeg(f"{NOISE} -encryption_scheme cenc-aes-ctr -encryption_key {'1' * 32} -encryption_kid {'2' * 32} a.mp4")
        self.assertIn("encrypted", self.tool("check a.mp4", 2))
        self.ffmpeg(f"{NOISE} b.mp4")
        self.assertIn(b"index is at its end", self.call("sh", "-c", 'cat b.mp4 | "$0" check -', TOOL, check=False).stderr)
        self.ffmpeg("-f lavfi -i color=s=256x128:d=0.2 -c:v dnxhd -profile:v dnxhr_sq -pix_fmt yuv422p c.mxf")
        self.call("sh", "-c", 'cat c.mxf | "$0" check -', TOOL)

    def test_a_picture_past_the_limit_is_refused_before_it_is_allocated(self):
        def chunk(kind, data):
            return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

        for name, width, height in [("a.png", 20000, 12000), ("b.png", 100000, 100000)]:
            head = struct.pack(">IIBBBBB", width, height, 16, 6, 0, 0, 0)
            self.store(name, b"\x89PNG\r\n\x1a\n", chunk(b"IHDR", head), chunk(b"IDAT", zlib.compress(bytes(99))), chunk(b"IEND", b""))
        self.store("c.y4m", b"YUV4MPEG2 W20000 H12000 F25:1 C444\nFRAME\n", bytes(9999))
        self.ffmpeg("-f lavfi -i color=s=16400x64:d=0.08 -c:v ffv1 d.mkv")
        self.ffmpeg("-f lavfi -i color=s=64x16400:d=0.08 -c:v mjpeg e.mjpeg")
        for name in ["a.png", "b.png", "c.y4m", "d.mkv", "e.mjpeg"]:
            with self.subTest(name):
                result = self.call("time", "-f", "%M", TOOL, "check", name, check=False)
                self.assertIn(b"limit of 16384x16384", result.stderr)
                self.assertLess(int(result.stderr.split()[-1]), 400_000)


if __name__ == "__main__":
    main()
