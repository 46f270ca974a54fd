"""Panels of points as SVG, two to a row, with a logarithmic y axis."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import NamedTuple

from report import COLOURS, write_svg

PANEL_WIDTH, PANEL_HEIGHT = 430, 270
LEFT, RIGHT, TOP, BOTTOM = 90, 410, 40, 220  # of the axes, within a panel


class Point(NamedTuple):
    program: str
    x: float
    y: float


def label(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="middle" {style}>{escape(words)}</text>'


def panel(points: Sequence[Point]) -> list[str]:
    """Each program's points are joined by a line, and named above the last."""
    widest = math.ceil(max(point.x for point in points) + 0.5)
    lowest = math.floor(math.log10(min(point.y for point in points)))
    highest = math.floor(math.log10(max(point.y for point in points))) + 1

    def place(x: float, y: float) -> tuple[float, float]:
        up = (math.log10(y) - lowest) / (highest - lowest)
        return LEFT + (RIGHT - LEFT) * x / widest, BOTTOM - (BOTTOM - TOP) * up

    parts = [label(place(x, 1)[0], BOTTOM + 16, str(x)) for x in range(widest + 1)]
    for power in range(lowest, highest + 1):
        y = place(0, 10**power)[1]
        parts.append(f'<path d="M{LEFT} {y:.1f}H{RIGHT}" stroke="#ddd"/>')
        parts.append(f'<text x="{LEFT - 5}" y="{y + 4:.1f}" text-anchor="end">{10**power:,}</text>')
    for program in dict.fromkeys(point.program for point in points):
        colour = COLOURS[program]
        places = [place(point.x, point.y) for point in points if point.program == program]
        line = " ".join(f"{x:.1f},{y:.1f}" for x, y in places)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4" fill="{colour}"/>' for x, y in places]
        parts.append(label(places[-1][0], places[-1][1] - 8, program, f'fill="{colour}"'))
    return parts


def write_plot(path: Path, across: str, up: str, panels: Mapping[str, Sequence[Point]]) -> None:
    parts = []
    for number, (title, points) in enumerate(panels.items()):
        corner = f"{number % 2 * PANEL_WIDTH} {number // 2 * PANEL_HEIGHT}"
        parts += [
            f'<g transform="translate({corner})">',
            label((LEFT + RIGHT) / 2, 18, title, 'font-weight="bold"'),
            label((LEFT + RIGHT) / 2, BOTTOM + 34, across),
            label(-(TOP + BOTTOM) / 2, 14, up, 'transform="rotate(-90)"'),
            *panel(points),
            "</g>",
        ]
    write_svg(path, 2 * PANEL_WIDTH, math.ceil(len(panels) / 2) * PANEL_HEIGHT, parts)
