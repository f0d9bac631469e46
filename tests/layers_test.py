"""Checks that includes point one way, and that the engine uses no GObject.

Usage: layers_test.py SOURCE_FOLDER
"""

import re
import sys
from pathlib import Path

# A folder may include its own headers and those of the rows above it, but not those of its neighbours.
LAYERS = [
    ["engine/base"],
    ["engine/standard"],
    ["engine/dsp"],
    ["engine/image"],
    ["engine/convert", "engine/motion"],
    [f"engine/{name}" for name in ("cadence", "framing", "levels", "lut", "rtp", "scale", "scope", "sdi", "testsignal")],
    ["engine/qc", "engine/verify"],
    ["elements/wrappers"],
    ["elements/caps"],
    ["elements/buffers", "elements/metas"],
    ["elements/base"],
    ["elements/settings"],
    [f"elements/{name}" for name in ("cadence", "convert", "levels", "qc", "rtp", "scope", "sdi", "system", "testsignal", "verify")],
    ["elements/conform"],
    ["elements/framesync"],
    ["elements"],
    ["file", "itu"],
    ["tools"],
]
RANK = {folder: rank for rank, row in enumerate(LAYERS) for folder in row}
FEATURES = set(LAYERS[RANK["engine/levels"]])

GOBJECT = re.compile(
    r"\b(GObject|GType|GValue|GParamSpec|g_(object|type|value|signal)_\w+|glib-object\.h"
    r"|Gst(Object|Element|Pad|Caps|Buffer|Structure|Message|Event|TaskPool)\w*|gst_(object|element|caps|buffer)_\w+)\b"
)


def folder_of(path):
    """The longest folder of LAYERS that holds a path. Paths start below gst/, or at tools/."""
    holders = [folder for folder in RANK if path.startswith(folder + "/")]
    folder = max(holders, key=len, default=None)
    return None if folder == "elements" and path.count("/") > 1 else folder


def may_include(own, other):
    # ituverify reads the test signals, and needs no other feature.
    if own == "engine/verify" and other in FEATURES:
        return other == "engine/testsignal"
    # ituqc uses the measurements of two features.
    if own == "engine/qc" and other in FEATURES:
        return other in ("engine/cadence", "engine/levels")
    # Each element defines its own function of the list in elements.hpp.
    if other == "elements" and own.startswith("elements/"):
        return RANK[own] > RANK["elements/settings"]
    return own == other or RANK[other] < RANK[own]


def faults_of(path, source):
    own = folder_of(path)
    if own is None:
        yield f"{path} is in a folder that this test does not know. Add it to LAYERS."
        return
    for header in re.findall(r'^#include "(.+)"', source, re.MULTILINE):
        other = folder_of(header)
        if other is not None and not may_include(own, other):
            yield f"{path} includes {header}, which is not in a lower layer."
    if own.startswith("engine/") and (found := GOBJECT.search(re.sub(r"//.*", "", source))):
        yield f"{path} uses {found[0]}, but the engine has no GObject."
    if own not in ("file", "tools") and re.search(r"#include <lib(av|sw)", source):
        yield f"{path} includes FFmpeg, which only the itufile plugin may link."


def main():
    root = Path(sys.argv[1])
    sources = {
        str(path.relative_to(root)).removeprefix("gst/"): path.read_text(encoding="utf-8")
        for pattern in ("gst/*/**/*.[ch]pp", "tools/**/*.[ch]pp")
        for path in root.glob(pattern)
    }
    faults = [fault for path, source in sources.items() for fault in faults_of(path, source)]
    planted = [
        ("engine/image/a.cpp", '#include "engine/convert/converter.hpp"'),
        ("engine/scope/a.cpp", '#include "engine/levels/meter.hpp"'),
        ("engine/levels/a.cpp", "g_object_unref(pool);"),
        ("elements/base/a.cpp", "#include <libavutil/frame.h>"),
        ("elements/unknown/a.cpp", ""),
    ]
    faults += [f"A planted fault was missed: {source}" for path, source in planted if not list(faults_of(path, source))]
    if not sources:
        faults.append(f"There are no sources in {root}.")
    print(*faults, "0 passed, 1 failed" if faults else "1 passed, 0 failed", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
