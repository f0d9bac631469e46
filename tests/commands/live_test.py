"""Tests ST 2110-20 over the loopback address with other programs, and lip sync through real codecs."""

import json
import re
import socket
import struct
import subprocess
import time

from harness import InFolder, main

SMALL = "width=240,height=144,framerate=25/1"


def free_port():
    """Returns an even port. RTP receivers also open the one after it."""
    while True:
        with socket.socket(type=socket.SOCK_DGRAM) as finder:
            finder.bind(("127.0.0.1", 0))
            if (port := finder.getsockname()[1]) % 2 == 0:
                return port


def wait_for_listener(port):
    for _ in range(3000):
        with open("/proc/net/udp", encoding="ascii") as ipv4, open("/proc/net/udp6", encoding="ascii") as ipv6:
            if f":{port:04X} " in ipv4.read() + ipv6.read():
                return
        time.sleep(0.01)
    raise TimeoutError(f"Nothing listens on port {port}.")


class Network(InFolder):
    def listen(self, ports, *command):
        receiver = subprocess.Popen(command, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.addCleanup(receiver.kill)
        for port in ports:
            wait_for_listener(port)
        return receiver

    def finish(self, receiver):
        output = receiver.communicate(timeout=self.patience)[0].decode()
        self.assertEqual(receiver.returncode, 0, output)
        return output

    def source(self, video_format, frames, more=""):
        return f"itutestsrc pattern=snow foreground-color=0xffff8020 num-buffers={frames} ! video/x-raw,format={video_format},{SMALL}{more}"

    def test_ffmpeg_and_rtpvrawdepay_receive_our_progressive_video(self):
        for ours, theirs in [("I422_10LE", "yuv422p10le"), ("UYVY", "uyvy422"), ("RGB", "rgb24")]:
            with self.subTest(format=ours):
                port = free_port()
                pay = f"iturtppay port={port} sdp-location=ours.sdp"
                self.launch(f"{self.source(ours, 3)} ! tee name=t ! queue ! filesink location=sent t. ! queue ! {pay} ! fakesink")
                options = f"-v error -y -protocol_whitelist file,rtp,udp -localaddr 127.0.0.1 -buffer_size 2000000 -probesize 32 -i ours.sdp -frames:v 3 -pix_fmt {theirs}"
                receiver = self.listen([port], "ffmpeg", *options.split(), "-f", "rawvideo", "got")
                self.launch(f"{self.source(ours, 15)} ! {pay} ! udpsink host=127.0.0.1 port={port}")
                self.finish(receiver)
                self.assertTrue(self.load("got") == self.load("sent"))
        for name in ["UYVP", "UYVY", "RGB"]:
            self.launch(f"{self.source(name, 3)} ! tee name=t ! queue ! filesink location=sent t. ! queue ! iturtppay ! rtpvrawdepay ! filesink location=got")
            self.assertTrue(self.load("got") == self.load("sent"), name)

    def test_we_receive_what_rtpvrawpay_sends(self):
        interlaced = ",interlace-mode=interleaved,field-order=top-field-first"
        for name, scan in [("UYVP", ""), ("UYVP", interlaced), ("UYVY", interlaced), *((name, "") for name in "RGB BGR RGBA BGRA I420 Y41B".split())]:
            with self.subTest(format=name, scan=scan):
                self.launch(f"{self.source(name, 3, scan)} ! tee name=t ! queue ! filesink location=sent t. ! queue ! rtpvrawpay "
                            f"! iturtpdepay ! video/x-raw,format={name},{SMALL}{scan} ! filesink location=got")
                self.assertTrue(self.load("got") == self.load("sent"))

    def test_we_receive_what_ffmpeg_sends(self):
        for ours, theirs, codec, order in [("I422_10LE", "yuv422p10le", "bitpacked", "tt"), ("UYVY", "uyvy422", "rawvideo", "progressive")]:
            with self.subTest(format=ours):
                port = free_port()
                source = f"-f lavfi -i testsrc2=s=240x144:r=30000/1001 -pix_fmt {theirs}"
                send = f"{source} -field_order {order} -c:v {codec} -f rtp -sdp_file theirs.sdp"
                target = f"rtp://127.0.0.1:{port}"
                self.ffmpeg(f"{send} -frames:v 1 {target}")
                chain = (f"udpsrc address=127.0.0.1 port={port} buffer-size=2000000 ! iturtpdepay sdp-location=theirs.sdp "
                         f"! video/x-raw,format={ours},framerate=30000/1001 ! identity eos-after=5 ! filesink location=got")
                receiver = self.listen([port], "gst-launch-1.0", *chain.split())
                self.ffmpeg(f"-re {send} -frames:v 8 {target}")
                self.finish(receiver)
                self.assertTrue(self.load("got") == self.ffmpeg(f"{source} -frames:v 4 -f rawvideo -"))

    def test_sdpdemux_gives_the_senders_caps(self):
        port = free_port()
        source = self.source("v210", "{}", ",interlace-mode=interleaved,field-order=bottom-field-first,pixel-aspect-ratio=4/3")
        pay = f"iturtppay port={port} sdp-location=ours.sdp"
        self.launch(f"{source.format(1)} ! {pay} ! fakesink")
        chain = "-v filesrc location=ours.sdp ! sdpdemux latency=50 ! iturtpdepay ! fakesink name=end num-buffers=2"
        receiver = self.listen([port], "gst-launch-1.0", *chain.split())
        self.launch(f"{source.format(12)} ! {pay} ! udpsink host=127.0.0.1 port={port}")
        self.assertRegex(self.finish(receiver), r"end.GstPad:sink: caps = (?=.*\)25/1)(?=.*\)4/3)(?=.*bottom-field-first)")

    def test_two_lossy_paths_into_a_funnel_lose_nothing(self):
        # This test is the network. It loses a third of the packets on each path, but none on both.
        self.launch(f"{self.source('v210', 8)} ! tee name=t ! queue ! filesink location=sent "
                    "t. ! queue ! iturtppay sdp-location=ours.sdp ! rtpstreampay ! filesink location=packets")
        ports = [free_port(), free_port()]
        chain = "funnel name=both ! iturtpdepay sdp-location=ours.sdp reorder-time=500000000 ! video/x-raw,format=v210 ! identity eos-after=8 ! filesink location=got"
        chain += "".join(f" udpsrc address=127.0.0.1 port={port} buffer-size=2000000 ! both." for port in ports)
        receiver = self.listen(ports, "gst-launch-1.0", *chain.split())
        stream, at, number = self.load("packets"), 0, 0
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            while at < len(stream):
                size = struct.unpack_from(">H", stream, at)[0]
                for path, port in enumerate(ports):
                    if number % 3 != path:
                        sender.sendto(stream[at + 2 : at + 2 + size], ("127.0.0.1", port))
                at, number = at + 2 + size, number + 1
                time.sleep(0.0005)
            # Each source ends at its first packet after the last frame.
            while receiver.poll() is None and (number := number + 1) < 20000:
                sender.sendto(stream[-size:], ("127.0.0.1", ports[number % 2]))
                time.sleep(0.001)
        self.assertNotIn("WARNING", self.finish(receiver))
        self.assertTrue(self.load("got") == self.load("sent")[: len(self.load("sent")) * 7 // 8])

    def test_an_sdp_file_may_be_saved_as_utf_16(self):
        self.launch(f"{self.source('UYVY', 1)} ! iturtppay sdp-location=ours.sdp ! rtpstreampay ! filesink location=packets")
        self.store("saved.sdp", self.load("ours.sdp").decode().encode("utf-16"))
        self.launch("filesrc location=packets ! application/x-rtp-stream ! rtpstreamdepay ! iturtpdepay sdp-location=saved.sdp ! filesink location=got")
        self.assertEqual(len(self.load("got")), 240 * 144 * 2)


class LipSync(InFolder):
    def measure(self, name, status):
        said = self.tool(f"verify {name} --report report.json", status)
        return json.loads((self.folder / "report.json").read_text())["summary"], said

    def make_signal(self, seconds):
        """Returns FFmpeg's option for a small copy of the signal at 29.97 frames/s."""
        frames = 30 * seconds
        self.launch(f"itutestsrc pattern=sync num-buffers={frames} ! video/x-raw,format=I422_10LE,width=320,height=180,framerate=30000/1001 "
                    f"! queue ! itufilesink location=sync.mkv profile=ffv1 name=out "
                    f"itutonesrc wave=sync system=1080p29.97 num-buffers={frames} ! queue ! out.")
        return "-i sync.mkv"

    def test_the_generated_signal_is_in_step(self):
        self.tool("generate --pattern sync --system 480i59.94 --seconds 1.2 --text STUDIO --timecode 10:00:00:00 sync.mov")
        summary, said = self.measure("sync.mov", 0)
        self.assertEqual([summary[name] for name in ["signal", "av-offset-ms", "av-marks", "faults"]], ["sync", 0, 2, ""])
        self.assertIn("the sound is in step", said)
        self.ffmpeg("-i sync.mov -an -c copy mute.mov")
        self.assertEqual(self.measure("mute.mov", 1)[0]["faults"], "no-sync-sound")

    def test_an_offset_is_measured_through_scaling_and_lossy_coding(self):
        signal = self.make_signal(5)
        for late, status in [(2000, 1), (-2000, 1), (63, 1), (57, 0), (-37, 0), (-43, 1)]:
            with self.subTest(late=late):
                sound = f"adelay={late}:all=1" if late > 0 else f"atrim=start={-late / 1000},asetpts=PTS-STARTPTS"
                self.ffmpeg(f"{signal} -vf scale=240:136,pad=256:192:8:28,format=yuv420p -c:v mpeg4 -q:v 12 -af {sound},volume=0.3 -ar 44100 -c:a aac -b:a 48k coded.mov")
                summary, said = self.measure("coded.mov", status)
                self.assertAlmostEqual(summary["av-offset-ms"], late, delta=1)
                self.assertEqual(summary["faults"], "av-offset" if status else "")
                self.assertRegex(said, "ms late" if late > 0 else "ms early")

    def test_marks_without_their_pips_are_a_fault(self):
        self.ffmpeg(f"{self.make_signal(6)} -c:v copy -af volume=0:enable=gt(t\\,1.5) -c:a flac silent.mkv")
        self.assertIn("Only 2 of 6 marks", self.measure("silent.mkv", 1)[1])

    def test_a_change_of_speed_is_no_offset(self):
        self.ffmpeg(f"{self.make_signal(4)} -vf setpts=25/24*PTS -r 28800/1001 -c:v mpeg4 -af asetrate=46080,aresample=48000 -c:a pcm_s16le slow.mov")
        self.assertAlmostEqual(self.measure("slow.mov", 0)[0]["av-offset-ms"], 0, delta=1)

    def test_drift_is_measured(self):
        self.ffmpeg(f"{self.make_signal(10)} -c:v copy -af asetrate=47952,aresample=48000 -c:a flac slow.mkv")
        summary, _ = self.measure("slow.mkv", 0)
        self.assertAlmostEqual(summary["av-drift-ppm"], 1001, delta=20)
        self.assertAlmostEqual(summary["av-offset-max-ms"], 9, delta=0.5)

    def test_generate_adds_an_ident(self):
        self.tool("generate --system 576i50 --seconds 0.4 --wave glits --tone -20 ident.mov")
        levels = self.call("ffmpeg", "-i", "ident.mov", "-af", "atrim=end=0.25,astats", "-f", "null", "-").stderr.decode()
        self.assertEqual([round(float(level), 3) for level in re.findall(r"Peak level dB: (\S+)", levels)[:2]], [float("-inf"), -20])


if __name__ == "__main__":
    main()
