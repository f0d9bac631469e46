"""What the tests of reading share: files made by FFmpeg, and all that itufilesrc gives for them."""

import base64
import json
import os
import re
import struct
from fractions import Fraction

from harness import TOOLS, InFolder

TOOL = TOOLS / "gst-itu"
DUMP = TOOLS.parent / "tests/commands/itu-dump-file"
SECOND = 10**9
BT709 = "-colorspace bt709 -color_primaries bt709 -color_trc bt709"
# The plugin is built on another version of FFmpeg than the one that judges it.
IS_OTHER_LIBRARY = "ITU_OTHER_FFMPEG" in os.environ
# Half a step of 24 bits, and more where the two decoders' floating point differs.
SOUND_TOLERANCE = 2**-21 if IS_OTHER_LIBRARY else 2**-24


def fields_of(structure):
    return {name: value.strip('"').replace("\\", "") for name, value in re.findall(r'([\w-]+)=\(\w+\)("(?:\\.|[^"])*"|[^,;]*)', structure)}


class Reading:
    """The buffers and messages of one run of itufilesrc."""

    def __init__(self, output):
        self.lines = [json.loads(line) for line in output.splitlines()]
        self.frames = self.of("video_0")
        self.damage = self.messages("itufilesrc-damage")
        self.said = " ".join(line["text"] for line in self.lines if "text" in line)

    def of(self, kind):
        return [line for line in self.lines if line["type"] == kind]

    def messages(self, name):
        return [fields_of(line["fields"]) for line in self.of(name)]

    def caps(self, *names, pad="video_0", buffer=0):
        fields = fields_of(self.of(pad)[buffer]["caps"])
        return [fields.get(name) for name in names]

    def each(self, name):
        return [frame.get(name) for frame in self.frames]

    def captions(self):
        return [base64.b64decode(frame.get("captions", "")) for frame in self.frames]


def grid(rate, count, start=0):
    """The exact times of frames, rounded down as GStreamer's are."""
    return [start + int(n * SECOND / Fraction(rate)) for n in range(count)]


class Media(InFolder):
    def ffmpeg(self, words, *more):
        """No word of `words` has a space in it."""
        return self.call("ffmpeg", "-nostdin", "-v", "error", "-y", *words.split(), *more).stdout

    def ffprobe(self, name, stream, entries):
        options = ["-v", "error", "-select_streams", stream, "-of", "json", "-show_entries", entries]
        return json.loads(self.call("ffprobe", *options, "file:" + name).stdout)

    def stream(self, name, selected="v:0"):
        return self.ffprobe(name, selected, "stream")["streams"][0]

    def read(self, name, *options, check=True):
        return Reading(self.call(DUMP, f"location={name}", *options, check=check).stdout)

    def tool(self, words, status=0):
        result = self.call(TOOL, *words.split(), check=False)
        said = (result.stdout + result.stderr).decode()
        self.assertEqual(result.returncode, status, said)
        return said

    def sums(self, name, options=""):
        """Of each frame as FFmpeg decodes it."""
        lines = self.ffmpeg(f"-i {name} -map 0:v:0 -fps_mode passthrough {options} -f framemd5 -").decode().splitlines()
        return [line.split()[-1] for line in lines if not line.startswith("#")]

    def pixel(self, name, x, y, frame=0):
        """Y', Cb and Cr of a v210 movie, at an even column."""
        words = self.ffmpeg(f"-i {name} -vf select=eq(n\\,{frame}),crop=2:1:{x}:{y}:exact=1 -frames:v 1 -f rawvideo -")
        luma, _, blue, red = struct.unpack("<4H", words)
        return luma, blue, red

    def data(self, name):
        return bytearray((self.folder / name).read_bytes())

    def store(self, name, *parts):
        (self.folder / name).write_bytes(b"".join(parts))

    def patch_box(self, name, kind, offset, form, *values):
        """Overwrites numbers in the last QuickTime box of that kind, `offset` bytes after its type."""
        movie = self.data(name)
        struct.pack_into(form, movie, movie.rindex(kind) + 4 + offset, *values)
        self.store(name, movie)

    def set_edits(self, name, edits):
        """Gives every track of a movie whose index is last these edits: a length and a start, or None, in milliseconds."""
        movie = self.data(name)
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
