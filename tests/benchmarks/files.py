"""Times itufilesrc and gst-itu conform beside FFmpeg, and measures the memory of gst-itu.

The arguments are the folder that holds gst-itu, and optionally one section: reading, conforming, profiles, qc or memory.
"""

import os
import shutil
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
    if os.waitstatus_to_exitcode(status) not in ((0, 1) if words[1] in ("check", "qc") else (0,)):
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


def decode_and_write(name: str, size: int) -> float:
    """Returns the seconds that it takes to decode a clip while `size` bytes are written."""
    start = time.perf_counter()
    with subprocess.Popen(["dd", "if=/dev/zero", "of=zeros", "bs=1M", f"count={size >> 20}", "status=none"]):
        run(f"{FFMPEG} -i {name} -f null -")
    seconds = time.perf_counter() - start
    os.remove("zeros")
    return seconds


def compare_conforming() -> None:
    print(f"Whole commands that write v210; medians of {TURNS} turns; FFmpeg's time divided by ours")
    tags = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv"
    clip = "-f lavfi -i testsrc2=s={}:r={},noise=c0s=3:c0f=t,setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709"
    run(f"{FFMPEG} {clip.format('1280x720', 50)} -t 4 -c:v libx264 -preset veryfast -b:v 8M {tags} 720p50.mp4")
    run(f"{FFMPEG} {clip.format('1920x1080', 50)},interlace -t 4 -c:v prores -profile:v 3 -flags +ildct {tags} 1080i50.mov")
    scale = "zscale=w={}:h={}:filter=lanczos{},format=yuv422p10le"
    jobs = {
        "H.264 720p50 to 1080i50": ("720p50.mp4", "--system 1080i50", scale.format(1920, 1080, "") + ",interlace=lowpass=0"),
        "ProRes 1080i50 to 720p50": ("1080i50.mov", "--system 720p50", "bwdif," + scale.format(1280, 720, "")),
        "H.264 720p50 to 576i50": ("720p50.mp4", "--system 576i50", scale.format(720, 576, ":min=709:m=470bg:pin=709:p=709:tin=709:t=709") + ",interlace=lowpass=0"),
        "ProRes 1080i50 to 576i50": ("1080i50.mov", "--system 576i50", "bwdif," + scale.format(720, 576, ":min=709:m=470bg:pin=709:p=709:tin=709:t=709") + ",interlace=lowpass=0"),
        "H.264 720p50, colour alone": ("720p50.mp4", "--set in-matrix=bt601", "zscale=min=470bg:m=709,format=yuv422p10le"),
    }
    for job, (name, options, filters) in jobs.items():
        turns = []
        for _ in range(TURNS):
            ours = run(f"gst-itu conform {options} {name}")[0]
            shutil.rmtree("out")
            peer = run(f"{FFMPEG} -i {name} -vf {filters} -c:v v210 peer.mov")[0]
            size = os.path.getsize("peer.mov")
            os.remove("peer.mov")
            turns.append((ours, peer, decode_and_write(name, size)))
        own, _, decoding = (statistics.median(column) for column in zip(*turns))
        ratio = statistics.median(peer / own for own, peer, _ in turns)
        print(f"  {job:28} {own:5.2f} s, {ratio:.2f} times as fast; {own / decoding:.2f} times the time of decoding and writing alone")


def compare_profiles() -> None:
    turns = 3
    print(f"H.264 720p50 with sound to each profile; medians of {turns} turns; FFmpeg's time divided by ours (target: at least 1)")
    tags = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv"
    run(f"{FFMPEG} -f lavfi -i testsrc2=s=1280x720:r=50,noise=c0s=3:c0f=t -f lavfi -i sine=r=48000 -ac 2 -t 6 -c:v libx264 -b:v 8M {tags} in.mp4")
    xdcam = ("-b:v 50M -minrate 50M -maxrate 50M -bufsize 17825792 -g 12 -bf 2 -sc_threshold 1000000000 -intra_vlc 1 "
             "-non_linear_quant 1 -qmin 1 -qmax 28 -dc 10 -flags +ildct+ilme")
    # Each row has the extension, the pixel format, FFmpeg's encoders, and the number of mono tracks.
    profiles = {
        "v210": ("mov", "yuv422p10le", "v210 -c:a pcm_s24le", 0),
        "prores-hq": ("mov", "yuv422p10le", "prores_ks -profile:v hq -flags +ildct -c:a pcm_s24le", 0),
        "prores-4444": ("mov", "yuva444p10le", "prores_ks -profile:v 4444 -flags +ildct -c:a pcm_s24le", 0),
        "xdcam-hd422": ("mxf", "yuv422p", f"mpeg2video {xdcam} -c:a pcm_s24le", 8),
        "dnxhd": ("mxf", "yuv422p10le", "dnxhd -b:v 185M -flags +ildct -c:a pcm_s24le", 2),
        "ffv1": ("mkv", "yuv422p10le", "ffv1 -level 3 -g 1 -slices 16 -slicecrc 1 -c:a flac", 0),
        "h264": ("mp4", "yuv420p", "libx264 -preset medium -crf 18 -flags +ildct+ilme -movflags +faststart -b:a 256k", 0),
        "hevc": ("mp4", "yuv420p10le", "libx265 -preset medium -crf 20 -x265-params log-level=none -movflags +faststart -b:a 256k", 0),
        "y4m": ("y4m", "yuv422p10le", "wrapped_avframe -strict -1 -an", 0),
    }
    for profile, (extension, pixels, encoders, monos) in profiles.items():
        system, rate = ("1080p25", "framestep=2,{}") if profile == "hevc" else ("1080i50", "{},interlace=lowpass=0")
        filters = rate.format(f"zscale=w=1920:h=1080:filter=lanczos,format={pixels}")
        tracks = f"-map 0:v {'-map 0:a ' * monos} -ac 1" if monos else ""
        name = "out." + extension
        pairs = []
        for _ in range(turns):
            ours = run(f"gst-itu conform --system {system} --profile {profile} --to {name} in.mp4")[0]
            os.remove(name)
            pairs.append((ours, run(f"{FFMPEG} -i in.mp4 {tracks} -vf {filters} -c:v {encoders} {name}")[0]))
            os.remove(name)
        seconds = statistics.median(own for own, _ in pairs)
        print(f"  {profile:12} {seconds:5.2f} s, {statistics.median(peer / own for own, peer in pairs):.2f} times as fast")


def compare_qc() -> None:
    print("All checks on 1080i50 XDCAM with a stereo pair (target: 3 times as fast as FFmpeg, and faster than real time)")
    fields = "testsrc2=s=1920x1080:r=50,lutyuv=y=40+val*0.7:u=64+val/2:v=64+val/2,noise=c0s=6:c0f=t,tinterlace=4"
    coding = CLIPS["XDCAM HD422"].replace("-t 20", "-t 10")
    run(f"{FFMPEG} -f lavfi -i {fields} -f lavfi -i anoisesrc=r=48000:a=0.1 -map 0 {'-map 1 ' * 2}{coding}")
    peer = f"{FFMPEG} -i xdcam.mxf -filter_complex [0:v]signalstats,blackdetect,freezedetect,idet,cropdetect;[0:1][0:2]amerge,ebur128=peak=true -f null -"
    turns = [(run(f"gst-itu qc -o qc{turn} xdcam.mxf"), run(peer)[0]) for turn in range(3)]
    seconds = statistics.median(own[0] for own, _ in turns)
    print(f"  {seconds:.2f} s for 10 s, {statistics.median(other / own[0] for own, other in turns):.2f} times as fast as FFmpeg")
    run(f"{FFMPEG} -stream_loop 4 -i xdcam.mxf -map 0 -c copy long.mxf")
    print(f"  {turns[0][0][1]:.0f} MB for 10 s, and {run('gst-itu qc long.mxf')[1]:.0f} MB for 50 s")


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
        sections = {"reading": compare_reading, "conforming": compare_conforming, "profiles": compare_profiles, "qc": compare_qc, "memory": compare_memory}
        for section in sys.argv[2:] or sections:
            sections[section]()
