#!/usr/bin/env python3
"""Draws the plots of docs/raster.md from ituanalogenc's output.

Usage: scripts/plot_sync.py [FOLDER], with the plugin on GStreamer's path.
"""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

WIDTH, HEIGHT, LEFT, TOP = 820, 130, 60, 34
LOW, HIGH = -380, 780  # mV


@dataclass
class Panel:
    title: str
    system: str
    start: int  # in samples from 0H of line 1
    count: int
    ticks: dict[int, str]  # from the start


def luma_of(system: str) -> memoryview:
    chain = f"itutestsrc pattern=bars100 num-buffers=1 system={system} ! ituanalogenc ! fdsink"
    made = subprocess.run(["gst-launch-1.0", "-q", *chain.split()], check=True, capture_output=True)
    return memoryview(made.stdout).cast("f")[::3]


def line_panel(system: str, samples: int, before: int, after: int, step: int) -> Panel:
    times = range(-(before // step) * step, after, step)
    ticks = {before + time: f"{time} T" if time else "0H" for time in times}
    return Panel(f"{system}: line sync", system, 100 * samples - before, before + after, ticks)


def field_panel(system: str, samples: int, lines: int, first: int, count: int) -> Panel:
    ticks = {i * samples: str((first + i - 1) % lines + 1) for i in range(count)}
    return Panel(f"{system}: from line {first}", system, (first - 1) * samples, count * samples, ticks)


def drawn(panel: Panel, top: int) -> str:
    def x_of(index: int) -> str:
        return f"{LEFT + WIDTH * index / panel.count:.1f}"

    def y_of(millivolts: float) -> str:
        return f"{top + HEIGHT * (HIGH - millivolts) / (HIGH - LOW):.1f}"

    luma = luma_of(panel.system)
    levels = [round(luma[(panel.start + i) % len(luma)]) for i in range(panel.count)]
    corners = [i for i in range(panel.count) if i in (0, panel.count - 1) or len(set(levels[i - 1 : i + 2])) > 1]
    parts = [f'<text x="{LEFT}" y="{top - 6}" font-weight="bold">{panel.title}</text>']
    for level in (-300, 0, 300, 700):
        parts.append(f'<path d="M{LEFT} {y_of(level)}h{WIDTH}" stroke="#ddd"/>')
        parts.append(f'<text x="{LEFT - 6}" y="{y_of(level - 35)}" text-anchor="end">{level} mV</text>')
    for index, label in panel.ticks.items():
        parts.append(f'<path d="M{x_of(index)} {top}v{HEIGHT}" stroke="#ddd"/>')
        parts.append(f'<text x="{x_of(index)}" y="{top + HEIGHT + 13}" text-anchor="middle">{label}</text>')
    points = " ".join(f"{x_of(i)},{y_of(levels[i])}" for i in corners)
    return "\n".join([*parts, f'<polyline points="{points}" fill="none" stroke="#05a"/>'])


def write(path: Path, panels: list[Panel]) -> None:
    pitch = HEIGHT + TOP + 14
    size = f'width="{LEFT + WIDTH + 24}" height="{pitch * len(panels) + 10}"'
    body = "\n".join(drawn(panel, TOP + i * pitch) for i, panel in enumerate(panels))
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="11">'
    path.write_text(f'{head}\n<rect {size} fill="white"/>\n{body}\n</svg>\n')


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent / "docs/raster"
    folder.mkdir(parents=True, exist_ok=True)
    write(
        folder / "line-sync.svg",
        [line_panel("1080i60", 2200, 100, 240, 44), line_panel("576p50", 864, 50, 180, 27)],
    )
    write(
        folder / "field-sync.svg",
        [
            field_panel("1080i60", 2200, 1125, 1123, 11),
            field_panel("1080i60", 2200, 1125, 560, 11),
            field_panel("720p60", 1650, 750, 748, 11),
            field_panel("1152i50", 2304, 1250, 1245, 11),
            field_panel("483p59.94", 858, 525, 4, 11),
        ],
    )


if __name__ == "__main__":
    main()
