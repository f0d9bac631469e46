"""Compares motion=compensate with FFmpeg's minterpolate, and the deinterlacer with its bwdif, against true pictures.

The clips are generated ones, and every .mp4 and .avi in the folder that ITU_FOOTAGE names. ITU_FOOTAGE_FRAMES is how
many frames of each are used. The tests print their figures.
"""

import os
import re
import statistics
from pathlib import Path

from harness import InFolder, main

FRAMES = int(os.environ.get("ITU_FOOTAGE_FRAMES", "9"))
# Nothing is scaled, so each picture is that of a progressive system.
SYSTEMS = {576: (720, "576p50", "2:4:16:3"), 720: (1280, "720p50", "bt709"), 1080: (1920, "1080p50", "bt709")}


def still(seed, size="900x720"):
    """Returns a source with detail of every size, which does not move."""
    layer = "color=gray:s={}:r=50:d=0.02,format=yuv444p,noise=alls=100:all_seed={},scale=" + size
    layers = "".join(f"{layer.format(scale, seed)}[{seed}{scale}];" for scale in ["30x24", "110x88", "400x320"])
    return f"{layers}[{seed}30x24][{seed}110x88][{seed}400x320]mix=3:weights=3 2 1,loop=-1:1,setpts=N/50/TB"


def moved(left, top, right, bottom):
    """Returns a filter that moves the four edges by so many pixels in each frame."""
    corners = f"x0={left}*in:y0={top}*in:x1=W+{right}*in:y1={top}*in:x2={left}*in:y2=H+{bottom}*in:x3=W+{right}*in:y3=H+{bottom}*in"
    return f"perspective=interpolation=cubic:eval=frame:{corners},crop=720:576:0:0"


PAN = f"{still(1)},{moved(3.3, 1.2, 3.3, 1.2)}"
FIXED = f"{still(1)},crop=720:576:0:0"
TEXT = "drawtext=text=The quick brown fox jumps over the lazy dog and runs off:fontsize=30:fontcolor=white"
GENERATED = {
    "pan": PAN,
    "zoom": f"{still(1)},{moved(2, 1.6, -2, -1.6)}",
    "crossing objects": f"{FIXED}[a];{still(2, '160x160')}[b];{still(3, '110x70')}[c];[a][b]overlay=250+6*n:200[d];[d][c]overlay=420-8*n:180+2*n",
    "ticker and logo": f"{PAN},drawbox=0:480:720:48:navy:fill,{TEXT}:x=20-4*n:y=490,drawtext=text=NEWS:fontsize=40:fontcolor=yellow:x=560:y=40",
    "cut": f"{PAN},trim=end_frame=4[a];{still(4)},{moved(-2, 0, -2, 0)}[b];[a][b]concat",
    "fixed camera with noise": f"{FIXED},drawgrid=w=90:h=37:c=white[a];{still(2, '20x50')}[b];[a][b]overlay=300+4*n:200,noise=alls=4:allf=t",
}


class Motion(InFolder):
    def clips(self):
        """Yields the name of each clip, after writing its frames to true.yuv."""
        sources = [(name, ["-filter_complex", graph], 576) for name, graph in GENERATED.items()]
        for clip in sorted(Path(os.environ.get("ITU_FOOTAGE", "none")).resolve().glob("*.[ma][pv][4i]")):
            height = int(self.probe(clip, "height").split(",")[0])
            sources.append((clip.name, ["-i", clip], height if height in SYSTEMS else 576))
        for name, source, self.height in sources:
            self.width, self.system, self.colour = SYSTEMS[self.height]
            fit = [] if name in GENERATED else ["-vf", f"pad=max(iw\\,{self.width}):max(ih\\,{self.height}),crop={self.width}:{self.height}"]
            self.ffmpeg("", *source, *fit, "-vsync", "0", "-frames:v", str(FRAMES), "-pix_fmt", "yuv420p", "-f", "rawvideo", "true.yuv")
            yield name

    def raw(self, name, rate):
        return f"-f rawvideo -s {self.width}x{self.height} -r {rate} -i {name}"

    def conform(self, properties, timing):
        self.launch(
            f"filesrc location=in.yuv ! rawvideoparse format=i420 width={self.width} height={self.height} framerate=25/1 colorimetry={self.colour} "
            f"{'pixel-aspect-ratio=16/11' if self.height == 576 else ''} {timing} ! capssetter caps=video/x-raw,chroma-site=mpeg2 ! ituconform system={self.system} {properties} "
            "! video/x-raw,format=I420 ! filesink location=ours.yuv"
        )

    def psnr(self, name, frames):
        """Takes the frames for which the expression is true, and all three components."""
        graph = f"[0]select='{frames}'[a];[1]select='{frames}'[b];[a][b]psnr"
        said = self.call("ffmpeg", *self.raw(name, 50).split(), *self.raw("true.yuv", 50).split(), "-lavfi", graph, "-f", "null", "-").stderr
        return float(re.search(rb"average:(\S+)", said)[1])

    def test_compensation_is_better_than_minterpolate(self):
        gains = []
        for name in self.clips():
            self.ffmpeg(f"{self.raw('true.yuv', 50)} -vf framestep=2 -f rawvideo in.yuv")
            self.ffmpeg(f"{self.raw('in.yuv', 25)} -vf minterpolate=fps=50:mc_mode=aobmc:vsbmc=1 -f rawvideo theirs.yuv")
            # minterpolate leaves out the last two intervals.
            rebuilt = f"mod(n,2)*lt(n,{FRAMES - 3})"
            results = []
            for mode in ["repeat", "blend", "compensate"] if FRAMES > 9 else ["compensate"]:
                self.conform(f"motion={mode}", "")
                results.append(self.psnr("ours.yuv", rebuilt))
            theirs = self.psnr("theirs.yuv", rebuilt)
            print(f"{name}: {', '.join(f'{result:.2f}' for result in results)} dB, and minterpolate {theirs:.2f} dB")
            gains.append(results[-1] - theirs)
        self.assertGreaterEqual(min(gains), 0)
        self.assertGreaterEqual(statistics.mean(gains), 1)

    def test_the_deinterlacer_is_as_good_as_bwdif(self):
        gains = []
        for name in self.clips():
            self.ffmpeg(f"{self.raw('true.yuv', 50)} -vf tinterlace=interleave_top -r 25 -f rawvideo in.yuv")
            self.ffmpeg(f"{self.raw('in.yuv', 25)} -vf bwdif=1:0 -f rawvideo theirs.yuv")
            self.conform("", "interlaced=true top-field-first=true")
            ours, theirs = (self.psnr(result, f"lt(n,{FRAMES - 1})") for result in ["ours.yuv", "theirs.yuv"])
            print(f"{name}: {ours:.2f} dB, and bwdif {theirs:.2f} dB")
            gains.append(ours - theirs)
        self.assertGreaterEqual(min(gains), 0)

    def test_the_command_takes_the_option(self):
        self.make_clip("clip.mp4", "-c:v", "mpeg4", source="testsrc2=s=320x180:r=50:d=0.2")
        self.assertIn("follow the motion to reach 60000/1001", self.tool("conform --system 480i59.94 --motion compensate clip.mp4"))
        self.assertEqual(self.probe("out/clip-480i59.94.mov", "nb_read_frames"), "6")
        self.assertIn("--system", self.tool("conform --motion blend clip.mp4", 2))


if __name__ == "__main__":
    main()
