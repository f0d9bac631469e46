"""Sends ST 2110-20 in real time over the loopback address, counts the frames that arrive whole, and times the packets.

Usage: loopback.py
"""

import contextlib
import re
import signal
import socket
import statistics
import struct
import subprocess
import tempfile
import time
from pathlib import Path

SECONDS = 10
# Each system has its frames in a second, and its pixels in a frame.
SYSTEMS = {"576i50": (25, 720 * 576), "720p50": (50, 1280 * 720), "1080i50": (25, 1920 * 1080), "1080p50": (50, 1920 * 1080)}


def launch(chain: str) -> list[str]:
    return ["gst-launch-1.0", *chain.split()]


def measure(system: str, mtu: int, folder: Path) -> str:
    rate, pixels = SYSTEMS[system]
    with socket.socket(type=socket.SOCK_DGRAM) as finder:
        finder.bind(("127.0.0.1", 0))
        port = finder.getsockname()[1]
    source = f"itutestsrc system={system} is-live=true"
    pay = f"video/x-raw,format=v210 ! queue ! iturtppay mtu={mtu} sdp-location={folder}/a.sdp"
    subprocess.run(launch(f"-q {source} num-buffers=1 ! {pay} ! fakesink"), check=True, capture_output=True)
    with open(folder / "log", "w+", encoding="utf-8") as log:
        receive = (f"-e -m udpsrc address=127.0.0.1 port={port} buffer-size=64000000 mtu=9000 retrieve-sender-address=false "
                   f"! iturtpdepay sdp-location={folder}/a.sdp ! video/x-raw,format=v210 ! fakesink silent=false -v")
        with subprocess.Popen(launch(receive), stdout=log, stderr=log) as receiver:
            time.sleep(1)
            subprocess.run(launch(f"-q {source} num-buffers={rate * SECONDS} ! {pay} ! udpsink host=127.0.0.1 port={port}"), check=True, capture_output=True)
            time.sleep(0.2)
            receiver.send_signal(signal.SIGINT)
        log.seek(0)
        said = log.read()
    lost = sum(int(count) for count in re.findall(r"packets-lost=\(guint64\)(\d+)", said))
    return (f"  {system:8} mtu {mtu}: {rate * pixels * 20 / 1e9:4.2f} Gbit/s of video, "
            f"{said.count('last-message = chain')} of {rate * SECONDS} frames, {lost} packets lost")


def measure_pacing() -> str:
    """Compares the kernel's time of each packet of 1080i50 with an even spacing."""
    so_timestampns = 35
    times = []
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 64_000_000)
        receiver.setsockopt(socket.SOL_SOCKET, so_timestampns, 1)
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(2)
        frames = 25 * SECONDS
        chain = (f"-q itutestsrc system=1080i50 is-live=true num-buffers={frames} ! video/x-raw,format=v210 ! queue "
                 f"! iturtppay seqnum-offset=0 ! udpsink host=127.0.0.1 port={receiver.getsockname()[1]}")
        with subprocess.Popen(launch(chain), stderr=subprocess.DEVNULL), contextlib.suppress(TimeoutError):
            while True:
                head, [(_, _, stamp)], _, _ = receiver.recvmsg(14, 64)
                seconds, nanoseconds = struct.unpack("qq", stamp)
                times.append((int.from_bytes(head[12:14] + head[2:4], "big"), seconds * 1_000_000 + nanoseconds // 1000))
    spacing = SECONDS * 1e6 / (times[-1][0] + 1)
    # The first second is left out, because the pipeline is still starting.
    offsets = [arrival - number * spacing for number, arrival in times[len(times) // SECONDS :]]
    middle = statistics.median(offsets)
    errors = sorted(abs(offset - middle) for offset in offsets)
    return (f"  Pacing of 1080i50: half of the packets are within {errors[len(errors) // 2]:.0f} us of an even spacing, "
            f"99% within {errors[len(errors) * 99 // 100]:.0f} us, and all within {errors[-1]:.0f} us")


def main() -> None:
    print(f"Loopback, {SECONDS} s of 10-bit 4:2:2, with sender and receiver on this machine")
    with tempfile.TemporaryDirectory() as folder:
        for system in SYSTEMS:
            for mtu in (1452, 8952):
                print(measure(system, mtu, Path(folder)), flush=True)
    print(measure_pacing())


if __name__ == "__main__":
    main()
