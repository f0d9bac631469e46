"""Helpers for the tests of itufilesrc. They inspect and patch media files, and collect what the element gives for them."""

import base64
import json
import os
import re
import struct
from fractions import Fraction

from harness import TOOLS, InFolder

DUMP = TOOLS.parent / "tests/commands/itu-dump-file"
SECOND = 10**9
BT709 = "-colorspace bt709 -color_primaries bt709 -color_trc bt709"
# This is true if the plugin's FFmpeg libraries are another version than the ffmpeg program that the tests compare with.
IS_OTHER_FFMPEG = "ITU_OTHER_FFMPEG" in os.environ
# This is half a step of 24-bit sound. Two versions of a decoder may round differently, so they get more.
SOUND_TOLERANCE = 2**-21 if IS_OTHER_FFMPEG else 2**-24


def fields_of(structure):
    return {name: value.strip('"').replace("\\", "") for name, value in re.findall(r'([\w-]+)=\(\w+\)("(?:\\.|[^"])*"|[^,;]*)', structure)}


class ReadResult:
    """The buffers and messages of one run of itufilesrc."""

    def __init__(self, output):
        self.lines = [json.loads(line) for line in output.splitlines()]
        self.frames = self.lines_of("video_0")
        self.damage = self.messages("itufilesrc-damage")
        self.notes = " ".join(line["text"] for line in self.lines if "text" in line)

    def lines_of(self, kind):
        return [line for line in self.lines if line["type"] == kind]

    def messages(self, name):
        return [fields_of(line["fields"]) for line in self.lines_of(name)]

    def caps(self, *names, pad="video_0", buffer=0):
        fields = fields_of(self.lines_of(pad)[buffer]["caps"])
        return [fields.get(name) for name in names]

    def per_frame(self, name):
        return [frame.get(name) for frame in self.frames]

    def captions(self):
        return [base64.b64decode(frame.get("captions", "")) for frame in self.frames]


def frame_times(rate, count, start=0):
    """Returns the exact time of each frame in nanoseconds, rounded down as GStreamer does."""
    return [start + int(n * SECOND / Fraction(rate)) for n in range(count)]


class MediaTest(InFolder):
    def ffprobe(self, name, stream, entries):
        options = ["-v", "error", "-select_streams", stream, "-of", "json", "-show_entries", entries]
        return json.loads(self.call("ffprobe", *options, "file:" + name).stdout)

    def stream(self, name, selected="v:0"):
        return self.ffprobe(name, selected, "stream")["streams"][0]

    def read(self, name, *options, check=True):
        return ReadResult(self.call(DUMP, f"location={name}", *options, check=check).stdout)

    def frame_md5s(self, name, options=""):
        """Returns the MD5 of each frame as FFmpeg decodes it."""
        lines = self.ffmpeg(f"-i {name} -map 0:v:0 -fps_mode passthrough {options} -f framemd5 -").decode().splitlines()
        return [line.split()[-1] for line in lines if not line.startswith("#")]

    def pixel(self, name, x, y, frame=0):
        """Returns Y', Cb and Cr of one pixel of a v210 movie. `x` must be even."""
        words = self.ffmpeg(f"-i {name} -vf select=eq(n\\,{frame}),crop=2:1:{x}:{y}:exact=1 -frames:v 1 -f rawvideo -")
        luma, _, blue, red = struct.unpack("<4H", words)
        return luma, blue, red

    def patch_box(self, name, kind, offset, form, *values):
        """Overwrites numbers in the last QuickTime box of that kind, `offset` bytes after its type."""
        movie = self.load(name)
        struct.pack_into(form, movie, movie.rindex(kind) + 4 + offset, *values)
        self.store(name, movie)

    def set_edits(self, name, edits):
        """Replaces the edit list of every track. The movie's index must be at its end.

        Each edit is a length and a start, in milliseconds. A start of None makes an empty edit.
        """
        movie = self.load(name)
        for at in reversed([box.start() for box in re.finditer(b"elst", movie) if box.start() > movie.rindex(b"moov")]):
            ticks = struct.unpack_from(">I", movie, movie.index(b"mdhd", at) + 16)[0]
            lead_in = struct.unpack_from(">i", movie, at + 16)[0]
            entries = [struct.pack(">IiI", length, -1 if start is None else lead_in + start * ticks // 1000, 1 << 16) for length, start in edits]
            for kind in [b"moov", b"trak", b"edts", b"elst"]:
                size_at = movie.rindex(kind, 0, at + 4) - 4
                struct.pack_into(">I", movie, size_at, struct.unpack_from(">I", movie, size_at)[0] + 12 * (len(edits) - 1))
            movie[at + 8 : at + 24] = struct.pack(">I", len(edits)) + b"".join(entries)
        self.store(name, movie)

    def packets(self, name, stream="v:0"):
        return self.ffprobe(name, stream, "packet=pos,size,flags,pts_time")["packets"]
