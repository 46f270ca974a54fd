"""Markdown tables on standard output, and bar charts as SVG."""

from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path

COLOURS = {"kerrata": "#0b6fb8", "Columba": "#d9822b", "Bowtie": "#5f6b76"}
LABEL_WIDTH, BAR_WIDTH, ROW_HEIGHT = 250, 400, 18


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print_row(titles)
    print("|" + "---|" * len(titles), flush=True)


def mebibytes(size: float) -> str:
    return f"{size / 2**20:,.0f} MiB"


def write_svg(path: Path, width: int, height: int, parts: Iterable[str]) -> None:
    size = f'width="{width}" height="{height}"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
    path.write_text("\n".join([svg, f'<rect {size} fill="white"/>', *parts, "</svg>\n"]))


def write_chart(path: Path, title: str, groups: Mapping[str, Mapping[str, float]]) -> None:
    """Draws each group to its own scale. A bar's name starts with its program's."""
    parts = [f'<text x="12" y="24" font-size="15" font-weight="bold">{escape(title)}</text>']
    y = 42
    for group, bars in groups.items():
        for line, words in enumerate(group.split("\n")):
            style = 'fill="#555"' if line else 'font-weight="bold"'
            parts.append(f'<text x="12" y="{y + 12 + 15 * line}" {style}>{escape(words)}</text>')
        for name, value in bars.items():
            width = max(BAR_WIDTH * value / max(bars.values()), 1)
            colour = COLOURS.get(name.split(",")[0], "#999")
            parts.append(
                f'<rect x="{LABEL_WIDTH}" y="{y}" width="{width:.1f}" height="15" fill="{colour}"/>'
                f'<text x="{LABEL_WIDTH + width + 6:.1f}" y="{y + 12}">'
                f"{value:,.0f} {escape(name)}</text>"
            )
            y += ROW_HEIGHT
        y += ROW_HEIGHT * (1 if len(bars) > 1 else 2)
    write_svg(path, LABEL_WIDTH + BAR_WIDTH + 220, y, parts)
