"""Makes the clips for the tests of gst-itu qc, and reads its report."""

import json
import os

from harness import TOOL
from media import BT709, MediaTest

IS_SLOW = "ITU_SLOW" in os.environ
TAGS = f"{BT709} -color_range tv"
LOSSLESS = ("mkv", "-c:v ffv1")
H264 = ("mp4", "-c:v libx264 -preset veryfast -crf 20 -pix_fmt yuv420p")
MPEG2 = ("mxf", "-c:v mpeg2video -pix_fmt yuv422p -g 12 -bf 2 -q:v 3")
XDCAM = ("mxf", "-c:v mpeg2video -pix_fmt yuv422p -g 12 -bf 2 -b:v 50M -minrate 50M -maxrate 50M -bufsize 17825792")
# The slow suite codes whole HD pictures.
SIZE = "1920x1080" if IS_SLOW else "320x180"
CODINGS = [LOSSLESS, H264, XDCAM if IS_SLOW else MPEG2]
# A run that is short of time tries only one coding.
if "ITU_EVERY_NTH" in os.environ:
    CODINGS = [H264]


def moving(seconds, rate=25, size=SIZE):
    """Returns a filter chain for legal pictures in which something always moves."""
    return f"testsrc2=s={size}:r={rate}:d={seconds},format=yuv444p,lutyuv=y=60+val*0.45:u=96+val/4:v=96+val/4"


def between(first, last):
    return f"enable='between(n,{first},{last})'"


class QcTest(MediaTest):
    def make(self, name, graph, options="", coding=LOSSLESS):
        """Returns the clip's name. The graph gives the video, or for a .wav the sound."""
        if "." not in name:
            name, options = f"{name}.{coding[0]}", f"{coding[1]} {TAGS} {options}"
        self.ffmpeg("-filter_complex", graph, *options.split(), "file:" + name)
        return name

    def qc(self, *words, status=None):
        """Returns the report of each file, by its name."""
        result = self.call(TOOL, "qc", *words, check=False)
        self.said = (result.stdout + result.stderr).decode()
        self.assertIn(result.returncode, [0, 1] if status is None else [status], self.said)
        return {file["file"]: file for file in json.loads(self.load("out/qc.json"))["files"]}

    def assert_findings(self, file, expected, rate=25, tolerance=0):
        """Each expected finding has a check, its first frame and its last."""
        found = [(one["check"], round(one["start"] * rate), round(one["end"] * rate) - 1) for one in file["findings"]]
        self.assertEqual([one[0] for one in found], [one[0] for one in expected], (file["file"], found, [one["message"] for one in file["findings"]]))
        for one, wanted in zip(found, expected):
            self.assertLessEqual(max(abs(one[1] - wanted[1]), abs(one[2] - wanted[2])), tolerance, (file["file"], one, wanted))

    def assert_cases(self, cases, codings=CODINGS, options="", rate=25, tolerance=0, rules=()):
        """Each case has a name, a graph, and the findings that it must give in every coding."""
        expected = {self.make(name, graph, options, coding): findings for name, graph, findings in cases for coding in codings}
        files = self.qc(*expected, *(f"--set={rule}" for rule in rules))
        for name, findings in expected.items():
            with self.subTest(name):
                self.assert_findings(files[name], findings, rate, tolerance)
        return files
