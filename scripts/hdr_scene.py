#!/usr/bin/env python3
"""Writes a drawn HDR scene to standard output, for the picture in docs/hdr.md.

The scene has a sky with the sun, lit spheres in skin tones, coloured lamps, and steps of grey.
It is one frame of 480x270 ARGB64, in full-range PQ with BT.709 primaries and a peak of 1000 cd/m2.
"""

import math
import struct
import sys

WIDTH, HEIGHT = 480, 270
PEAK = 1000.0
Light = tuple[float, float, float]  # in cd/m2

SKIN_TONES: list[Light] = [(0.17, 0.085, 0.055), (0.36, 0.2, 0.12), (0.56, 0.31, 0.23), (0.72, 0.48, 0.38)]
LAMPS: list[Light] = [(1, 0.01, 0.01), (1, 0.3, 0.01), (0.02, 1, 0.04), (0.02, 0.08, 1), (1, 0.02, 0.6)]
GREYS = [2, 8, 26, 60, 100, 150, 203, 300, 500, 1000]


def scaled(colour: Light, gain: float, plus: float = 0) -> Light:
    return (colour[0] * gain + plus, colour[1] * gain + plus, colour[2] * gain + plus)


def sky(x: int, y: int) -> Light:
    low = (y / 100) ** 2
    glow = 1500 / (1 + math.hypot(x - 370, y - 50) ** 2 / 200)
    cloud = 260 * max(math.sin(x / 31 + math.sin(y / 7)) * math.sin(y / 11 + x / 90) - 0.25, 0)
    return (35 + 130 * low + glow + cloud, 85 + 110 * low + 0.85 * glow + cloud, 230 + 0.5 * glow + cloud)


def face(x: int, y: int) -> Light:
    """Each sphere is lit from the upper right, by twice the light that gives reference white."""
    across, up = (x % 120 - 60) / 36, (140 - y) / 36
    if math.hypot(across, up) >= 1:
        return (10, 11, 12)
    facing = max(0.45 * across + 0.45 * up + 0.77 * math.sqrt(1 - across**2 - up**2), 0)
    return scaled(SKIN_TONES[x // 120], 30 + 380 * facing**2, 250 * facing**60)


def lamp(x: int, y: int) -> Light:
    return scaled(LAMPS[x // 96], PEAK / (1 + math.hypot(x % 96 - 48, y - 212) ** 2 / 160) ** 2, 0.3)


def light_at(x: int, y: int) -> Light:
    if y >= 245:
        return scaled((1, 1, 1), GREYS[x // 48])
    return (sky if y < 100 else face if y < 180 else lamp)(x, y)


def pq_code(light: float) -> int:
    root = (min(light, PEAK) / 10000) ** (2610 / 16384)
    return round(65535 * ((107 + 2413 * root) / (128 + 2392 * root)) ** (2523 / 32))


for row in range(HEIGHT):
    for column in range(WIDTH):
        sys.stdout.buffer.write(struct.pack("=4H", 65535, *map(pq_code, light_at(column, row))))
