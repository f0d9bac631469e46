"""Times itufilesrc beside FFmpeg, and measures the memory of gst-itu. The argument is the folder that holds gst-itu."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TOOL = Path(sys.argv[1]).resolve() / "gst-itu"
TURNS = 11
FFMPEG = "ffmpeg -nostdin -v error -y"
SOURCE = "-f lavfi -i testsrc2=s=1920x1080:r=25,noise=c0s=6:c0f=t -f lavfi -i sine=r=48000 -ac 2"
CLIPS = {
    "H.264": "-t 10 -c:v libx264 -preset veryfast -b:v 15M -c:a aac h264.mp4",
    "ProRes HQ": "-t 5 -c:v prores -profile:v 3 -c:a pcm_s24le prores.mov",
    "XDCAM HD422": "-t 20 -c:v mpeg2video -pix_fmt yuv422p -b:v 50M -g 12 -bf 2 -flags +ildct+ilme -top 1 xdcam.mxf",
}


def run(command: str) -> tuple[float, float]:
    """Runs a command. Returns its time in seconds and its peak memory in megabytes."""
    start = time.perf_counter()
    words = [str(TOOL) if word == "gst-itu" else word for word in command.split()]
    _, status, usage = os.wait4(subprocess.Popen(words, stdout=subprocess.DEVNULL).pid, 0)
    if os.waitstatus_to_exitcode(status) not in ((0, 1) if words[1] == "check" else (0,)):
        sys.exit(f"Failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def compare_reading() -> None:
    print(f"Reading 1080 lines with sound; medians of {TURNS} turns (target: at most 1.1 times ffmpeg -f null)")
    for codec, options in CLIPS.items():
        run(f"{FFMPEG} {SOURCE} {options}")
        name = options.split()[-1]
        ours = f"gst-launch-1.0 -q itufilesrc location={name} name=in in.video_0 ! fakesink in.audio_0 ! fakesink"
        run(ours)
        pairs = [(run(ours)[0], run(f"{FFMPEG} -i {name} -f null -")[0]) for _ in range(TURNS)]
        seconds = statistics.median(own for own, _ in pairs)
        print(f"  {codec:12} {seconds:5.2f} s, {statistics.median(own / peer for own, peer in pairs):.2f} times FFmpeg's time")


def compare_memory() -> None:
    print("Peak memory for 2 s and 20 s of 720p25 H.264 with sound (target: within 10%)")
    for seconds in (2, 20):
        run(f"{FFMPEG} {SOURCE} -s 1280x720 -t {seconds} -c:v libx264 -preset veryfast {seconds}.mp4")
    for command in ["conform", "conform --system 576i50", "check"]:
        short, long = (statistics.median(run(f"gst-itu {command} {seconds}.mp4")[1] for _ in range(3)) for seconds in (2, 20))
        print(f"  {command:24} {short:4.0f} MB and {long:4.0f} MB, {100 * (long / short - 1):+.0f}%")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        compare_reading()
        compare_memory()
