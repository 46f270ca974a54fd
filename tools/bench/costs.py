"""Fits the table in stages/costs.hpp to runs on this machine, on one thread."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path

import cost_samples
from fitting import fit
from harness import Bench
from report import print_header, print_row

TABLE = Path(__file__).resolve().parents[2] / "stages" / "costs.hpp"
ROW = re.compile(r"(?<=constexpr double )(\w+)(\[\])? = \{?([^;}]+)\}?;")
# In this order, as the suffix array's costs are what the reads at random leave unexplained.
GROUPS = {
    group.__name__: group
    for group in (
        cost_samples.random_reads,
        cost_samples.suffix_array,
        cost_samples.context_and_scan,
        cost_samples.short_lists,
        cost_samples.short_searches,
        cost_samples.anchors,
        cost_samples.suffix_tree,
        cost_samples.kangaroo,
        cost_samples.builds,
    )
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS))
    parser.add_argument("--write", action="store_true", help="put the values into the table")


def names_in(row: re.Match[str]) -> list[str]:
    return [f"{row[1]}[{i}]" for i in range(len(row[3].split(",")))] if row[2] else [row[1]]


def read_table(text: str) -> dict[str, float]:
    rows = (zip(names_in(row), row[3].split(","), strict=True) for row in ROW.finditer(text))
    return {name: float(value) for row in rows for name, value in row}


def rewritten(text: str, costs: dict[str, float]) -> str:
    def replaced(row: re.Match[str]) -> str:
        values = ", ".join(f"{costs[name]:g}" for name in names_in(row))
        return text[row.start() : row.start(3)] + values + text[row.end(3) : row.end()]

    return ROW.sub(replaced, text)


def main(bench: Bench, arguments: Namespace) -> None:
    text = TABLE.read_text()
    stored = read_table(text)
    costs = dict(stored)
    print_header("cost", "in the table", "fitted", "runs", "worst error")
    for title, group in GROUPS.items():
        if title not in arguments.only:
            continue
        samples = list(group(bench, costs))
        fitted, error = fit(samples)
        for name, value in fitted.items():
            if name in stored:
                unit = fitted["word"] if name.endswith("Words") else 1
                costs[name] = float(f"{value / unit:.2g}")
                print_row(
                    [name, f"{stored[name]:g}", f"{costs[name]:g}", len(samples), f"{error:.0%}"]
                )
    if arguments.write:
        TABLE.write_text(rewritten(text, costs))
