"""Tests pull-down and conforming on footage, and compares the results with FFmpeg's.

The footage is every .mp4 in the folder that ITU_FOOTAGE names, or else a clip from FFmpeg.
ITU_FOOTAGE_FRAMES is how many frames of each are used.
"""

import os
from pathlib import Path

from harness import TOOL, InFolder, main

FRAMES = int(os.environ.get("ITU_FOOTAGE_FRAMES", "32"))
# For each video frame of a 2:3 cycle, these are the film frames of its top and bottom fields.
CYCLE = [(0, 0), (1, 1), (1, 2), (2, 3), (3, 3)]
VIDEO = "framerate=30000/1001 interlaced=true top-field-first=true"


class Footage(InFolder):
    def clips(self):
        """Yields each file, after decoding its frames to film.yuv."""
        clips = sorted(Path(os.environ.get("ITU_FOOTAGE", "none")).resolve().glob("*.mp4"))
        if not clips:
            source = "mandelbrot=s=640x360,scroll=h=0.004,trim=end_frame=" + str(FRAMES)
            self.make_clip("clip.mp4", "-c:v", "mpeg4", "-q:v", "2", source=source)
            clips = [self.folder / "clip.mp4"]
        for clip in clips:
            self.width, self.height = map(int, self.probe(clip, "width,height").split(",")[:2])
            self.run_ffmpeg("-i", clip, "-vsync", "0", "-frames:v", str(FRAMES), *self.to_raw("film.yuv"))
            yield clip

    def run_ffmpeg(self, *arguments):
        return self.call("ffmpeg", "-y", "-hide_banner", *arguments)

    def to_raw(self, name):
        return ["-pix_fmt", "yuv420p", "-f", "rawvideo", name]

    def from_raw(self, name, rate):
        return ["-f", "rawvideo", "-s", f"{self.width}x{self.height}", "-r", rate, "-i", name]

    def frames(self, name):
        data, size = (self.folder / name).read_bytes(), self.width * self.height * 3 // 2
        return [data[start : start + size] for start in range(0, len(data), size)]

    def run_chain(self, name, fields, chain):
        self.launch(
            f"filesrc location={name} ! rawvideoparse format=i420 width={self.width} "
            f"height={self.height} {fields} ! {chain} ! filesink location=out.yuv"
        )
        return self.frames("out.yuv")

    def pulled_down(self):
        """Returns the video frames, and for each of them the numbers of the film frames that its two fields come from."""
        video = self.run_chain("film.yuv", "framerate=24000/1001", "itupulldown")
        video = video[: len(self.frames("film.yuv")) // 4 * 5]
        return video, [tuple(i // 5 * 4 + f for f in CYCLE[i % 5]) for i in range(len(video))]

    def pulled_up(self, video):
        self.store("video.yuv", *video)
        return self.run_chain("video.yuv", VIDEO, "itupullup")

    def field_hash(self, frame, parity):
        rows = range(parity, self.height, 2)
        return hash(b"".join(frame[y * self.width : (y + 1) * self.width] for y in rows))

    def assert_right_fields(self, video, pairs):
        """Each film frame whose two fields are both in the video must come out once, and be made of those two fields."""
        origins = [{}, {}]
        for frame, pair in zip(video, pairs):
            for parity in (0, 1):
                origins[parity].setdefault(self.field_hash(frame, parity), set()).add(pair[parity])
        whole = sorted({top for top, _ in pairs} & {bottom for _, bottom in pairs})
        found = [
            origins[0].get(self.field_hash(frame, 0), set()) & origins[1].get(self.field_hash(frame, 1), set())
            for frame in self.pulled_up(video)
        ]
        self.assertEqual([w if w in f else sorted(f) for w, f in zip(whole, found)], whole)
        self.assertEqual(len(found), len(whole))

    def after_mpeg2(self, video):
        self.store("video.yuv", *video)
        coding = ["-c:v", "mpeg2video", "-q:v", "6", "-bf", "2", "-flags", "+ildct+ilme", "-top", "1"]
        self.run_ffmpeg(*self.from_raw("video.yuv", "30000/1001"), *coding, "coded.m2v")
        self.run_ffmpeg("-i", "coded.m2v", "-vsync", "0", *self.to_raw("video.yuv"))
        return self.frames("video.yuv")

    def test_pull_down_has_ffmpegs_bytes_and_returns_from_each_phase(self):
        for clip in self.clips():
            film = self.frames("film.yuv")
            video, pairs = self.pulled_down()
            source = self.from_raw("film.yuv", "24000/1001")
            self.run_ffmpeg(*source, "-vf", "telecine=pattern=23", *self.to_raw("theirs.yuv"))
            self.assertTrue(video == self.frames("theirs.yuv")[: len(video)])
            for phase, first in enumerate([0, 1, 2, 3, 3]):
                with self.subTest(clip=clip.name, phase=phase):
                    self.assertTrue(self.pulled_up(video[phase:]) == film[first : pairs[-1][1] + 1])

    def test_the_right_fields_return_after_coding_and_after_cuts(self):
        for clip in self.clips():
            video, pairs = self.pulled_down()
            coded = self.after_mpeg2(video)
            with self.subTest(clip=clip.name):
                self.assert_right_fields(coded, pairs)
            for phase in range(5):
                start = len(video) // 10 * 5 - 5 + phase
                end = start + 6 + phase % 4
                for kind, frames in [("clean", video), ("coded", coded)]:
                    with self.subTest(clip=clip.name, phase=phase, kind=kind):
                        self.assert_right_fields(frames[:start] + frames[end:], pairs[:start] + pairs[end:])

    def test_ffprobe_describes_conformed_files(self):
        entries = "width,height,color_space,color_primaries,field_order,r_frame_rate"
        for clip in self.clips():
            self.run_ffmpeg("-i", clip, "-c", "copy", "-frames:v", "8", "short.mp4")
            for system, wanted in [
                ("720p50", "1280,720,bt709,bt709,progressive,50/1"),
                ("1080psf25", "1920,1080,bt709,bt709,tb,25/1"),
                ("1080i59.94", "1920,1080,bt709,bt709,tb,30000/1001"),
                ("576i50", "720,576,smpte170m,bt470bg,tb,25/1"),
            ]:
                with self.subTest(clip=clip.name, system=system):
                    self.call(TOOL, "conform", "--system", system, "short.mp4")
                    self.assertEqual(self.probe(f"out/short-{system}.mov", entries), wanted)


if __name__ == "__main__":
    main()
