#!/usr/bin/env python3
"""Proves that each source file and each header compiles alone, with GCC and no warning.

A unity build hides a missing include, because the file before may have made it. This configures an
ordinary build in build-alone/ and checks its syntax, which takes a fraction of the time to build it.

Usage: scripts/compile_alone.py
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build-alone"
# The suffix of each kind of header, and that of the sources in its language.
SOURCE_SUFFIXES = {".h": ".c", ".hpp": ".cpp"}
# The options that name what the compiler reads and writes, each with one argument.
FILE_OPTIONS = {"-c", "-o", "-MF", "-MQ"}


@dataclass(frozen=True)
class Unit:
    source: Path
    compiler: tuple[str, ...]  # with its flags, and without any file

    def first_include(self) -> Path | None:
        """The header that this unit proves, because no other directive comes before it."""
        directive = re.search(r"^#.*", self.source.read_text(encoding="utf-8"), re.MULTILINE)
        include = directive and re.match(r'#include ["<](.+?)[">]', directive[0])
        if not include:
            return None
        folders = [self.source.parent] + [BUILD / flag[2:] for flag in self.compiler if flag.startswith("-I")]
        paths = (folder / include[1] for folder in folders)
        return next((path.resolve() for path in paths if path.is_file()), None)

    def complaints(self) -> str:
        """What the compiler objects to. It is empty if the unit compiles."""
        command = [*self.compiler, "-fsyntax-only", "-c", str(self.source)]
        done = subprocess.run(command, cwd=BUILD, capture_output=True, text=True, check=False)
        return f"{self.source} does not compile alone:\n{done.stderr}" if done.returncode else ""


def output_of(*command: str | Path) -> str:
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    return done.stdout


def tracked(*suffixes: str) -> list[Path]:
    names = output_of("git", "ls-files", "-z", *(f"*{suffix}" for suffix in suffixes))
    return [ROOT / name for name in names.split("\0") if name]


def configure() -> None:
    """Makes the build folder and the code that is generated in it, such as ORC's headers."""
    # meson gives some warnings only when it starts afresh.
    shutil.rmtree(BUILD, ignore_errors=True)
    cache = "ccache " if shutil.which("ccache") else ""
    os.environ.update(CC=f"{cache}gcc", CXX=f"{cache}g++")
    # Every optional part is required, so that none goes unchecked. The typelib has no source.
    features = ["--auto-features=enabled", "-Dintrospection=disabled"]
    output_of("meson", "setup", "--fatal-meson-warnings", "--werror", "--unity=off", *features, BUILD)
    targets = json.loads(output_of("meson", "introspect", "--targets", BUILD))
    made = [Path(name) for target in targets for name in target["filename"]]
    code = [path for path in made if path.suffix in {*SOURCE_SUFFIXES, *SOURCE_SUFFIXES.values()}]
    if code:
        output_of("ninja", "-C", BUILD, *(path.relative_to(BUILD) for path in code))


def source_units() -> list[Unit]:
    units = []
    for entry in json.loads((BUILD / "compile_commands.json").read_text(encoding="utf-8")):
        words = shlex.split(entry["command"])
        compiler = tuple(
            word
            for before, word in zip(["", *words], words)
            if not {before, word} & FILE_OPTIONS and word not in ("-MD", "-fdiagnostics-color=always")
        )
        units.append(Unit((BUILD / entry["file"]).resolve(), compiler))
    return units


def header_unit(header: Path, sources: list[Unit]) -> Unit:
    """A file that includes only this header, with the flags of the nearest source in its language."""

    def nearness(unit: Unit) -> tuple[int, int]:
        shared = Path(os.path.commonpath([header, unit.source]))
        return len(shared.parts), -len(unit.source.parts)

    suffix = SOURCE_SUFFIXES[header.suffix]
    nearest = max((unit for unit in sources if unit.source.suffix == suffix), key=nearness)
    source = BUILD / "headers" / f"{header.relative_to(ROOT)}{suffix}"
    source.parent.mkdir(parents=True, exist_ok=True)
    # Included just once, a header for Highway is compiled for the baseline instruction set. On
    # x86-64 that has no vectors, and the header's body would be skipped.
    wants_vectors = header.name.endswith("-inl.hpp") and os.uname().machine == "x86_64"
    source.write_text(f'#include "{header}"\n', encoding="utf-8")
    return Unit(source, nearest.compiler + (("-march=haswell", "-maes") if wants_vectors else ()))


def main() -> int:
    configure()
    sources = source_units()
    built = {unit.source for unit in sources}
    faults = [
        f"{path} is in no target. Add it to a meson.build, or install the package that its target needs."
        for path in tracked(*SOURCE_SUFFIXES.values())
        if path not in built
    ]
    ours = [unit for unit in sources if not unit.source.is_relative_to(BUILD)]
    # A C++ source does not prove that a header of the C library is C.
    proved = {(unit.first_include(), unit.source.suffix) for unit in ours}
    headers = [
        header_unit(header, ours)
        for header in tracked(*SOURCE_SUFFIXES)
        if (header, SOURCE_SUFFIXES[header.suffix]) not in proved
    ]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        faults += filter(None, pool.map(Unit.complaints, sources + headers))
    for fault in faults:
        print(fault, file=sys.stderr)
    print(f"Compiled {len(sources)} sources and {len(headers)} more headers alone: {len(faults)} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
