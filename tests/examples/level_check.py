"""Checks a file's levels. Usage: python3 level_check.py FILE"""

import sys

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstItu", "1.0")
from gi.repository import Gst, GstItu


def passes(path: str) -> bool:
    pipeline = Gst.parse_launch("filesrc name=file ! decodebin ! itumeter ! fakesink")
    pipeline.get_by_name("file").set_property("location", path)
    pipeline.set_state(Gst.State.PLAYING)
    try:
        while True:
            message = pipeline.get_bus().timed_pop(Gst.CLOCK_TIME_NONE)
            if message.type == Gst.MessageType.ERROR:
                raise SystemExit(message.parse_error()[0].message)
            is_frame, time, outside, alarm = GstItu.parse_meter(message)
            if is_frame and alarm:
                print(f"{time / Gst.SECOND:.2f} s: {outside:.1f}% out of gamut")
            is_summary, verdict, failing = GstItu.parse_meter_summary(message)
            if is_summary:
                print(f"{verdict}: {failing} frames failed")
                return verdict == "pass"
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    Gst.init(None)
    GstItu.register_elements()
    sys.exit(0 if passes(sys.argv[1]) else 1)
