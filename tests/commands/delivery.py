"""What the tests of profiles and of deliveries share: two independent readers, and sound as numbers."""

import array
import json
import os
import re

from harness import InFolder

IS_SLOW = "ITU_SLOW" in os.environ
EXTENSIONS = {
    "v210": ".mov",
    "prores-hq": ".mov",
    "prores-4444": ".mov",
    "xdcam-hd422": ".mxf",
    "dnxhd": ".mxf",
    "ffv1": ".mkv",
    "h264": ".mp4",
    "hevc": ".mp4",
    "y4m": ".y4m",
}
BT709 = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv"


class Deliveries(InFolder):
    def ffprobe(self, name, *options):
        command = ["ffprobe", "-v", "error", "-of", "json", "-show_streams", "-show_format", *options, "file:" + name]
        return json.loads(self.call(*command).stdout)

    def streams(self, name, kind):
        return [stream for stream in self.ffprobe(name)["streams"] if stream["codec_type"] == kind]

    def timecode(self, name):
        found = self.ffprobe(name)
        tags = [part.get("tags", {}) for part in [found["format"], *found["streams"]]]
        return next((value for some in tags for key, value in some.items() if key.lower() == "timecode"), None)

    def mediainfo(self, name, kind):
        tracks = json.loads(self.call("mediainfo", "--Output=JSON", name).stdout)["media"]["track"]
        return [track for track in tracks if track["@type"] == kind]

    def sound(self, name, track=0, channel=0):
        """One channel as FFmpeg decodes it, on the file's own time line. Full scale is 1."""
        pick = f"pan=mono|c0=c{channel},aresample=async=1:min_hard_comp=0.0001:first_pts=0"
        return array.array("f", self.ffmpeg(f"-i {name} -map 0:a:{track} -af {pick} -f f32le -"))

    def lumas(self, name):
        """The mean luma of each frame, in 8-bit codes."""
        rows = self.ffmpeg(f"-i {name} -an -fps_mode passthrough -vf extractplanes=y,scale=64:36:flags=neighbor:in_range=pc:out_range=pc -sws_dither none -pix_fmt gray -f rawvideo -")
        return [round(sum(rows[first : first + 64 * 36]) / (64 * 36)) for first in range(0, len(rows), 64 * 36)]

    def loudness(self, name, graph="[0:a:0]anull"):
        """The loudness and the true peak by FFmpeg's ebur128, to three decimals."""
        meter = f"{graph},ebur128=peak=true:metadata=1,ametadata=print:file=meter.txt"
        log = self.call("ffmpeg", "-nostdin", "-i", name, "-filter_complex", meter, "-vn", "-f", "null", "-").stderr.decode()
        loudness = re.findall(r"r128\.I=(\S+)", self.load("meter.txt").decode())[-1]
        return float(loudness), float(re.findall(r"Peak:\s+(\S+) dBFS", log)[-1])
