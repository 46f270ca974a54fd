"""The planner's choice of structure against each one forced, over read lengths and k."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from itertools import islice
from subprocess import TimeoutExpired
from typing import Any

from harness import Bench, Command, require_one
from report import print_header, print_row
from sequences import fastq
from workloads import A

# From 1, as numbered in stages/query/search_counts.hpp.
STRUCTURES = ("suffix_array", "short", "suffix_errata", "anchors")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--lengths", nargs="+", type=int, default=[18, 24, 36, 50, 75, 100, 150])
    parser.add_argument("-k", nargs="+", type=int, default=[1, 2, 3, 4, 5])
    parser.add_argument("--seconds", type=float, default=0.4, help="how long one run should take")
    parser.add_argument("--reference", default=A.reference, help="indexed with the defaults")
    parser.add_argument("--reads", default="chrX_150.fq", help="cut to each length")


def most_used(stats: Any) -> str:
    served: dict[str, int] = stats["structures"]
    return max(served, key=served.__getitem__)


def best_forced(bench: Bench, align: Command, planned: float, hits: int) -> tuple[float, str]:
    """Runs are cut off at twice the planner's time, and void if their structure served no read."""
    times = [(float("inf"), "none")]
    for number, name in enumerate(STRUCTURES, 1):
        try:
            forced = [*align, "--x-set", f"structure={number}"]
            seconds, stats = bench.time_with_stats(forced, timeout=2 * planned)
        except TimeoutExpired:
            continue
        require_one({hits, stats["hits"]}, name)
        if stats["structures"].get(name):
            times.append((seconds, name))
    return min(times)


def main(bench: Bench, arguments: Namespace) -> None:
    job = replace(A, reference=arguments.reference)
    with bench.file(arguments.reads).open() as file:
        pool = [line.rstrip() for line in islice(file, 1, None, 4)]
    reads = bench.scratch / "cut.fq"
    print_header("length", "k", "reads", "planner", "reads/s", "best forced", "planner's time")
    for length in arguments.lengths:
        for k in arguments.k:
            align = bench.align_command(job, [reads], k)
            count = 20
            while True:
                reads.write_text("".join(fastq(bases[:length] for bases in pool[:count])))
                seconds, stats = bench.time_with_stats(align)
                if count >= len(pool) or seconds >= 0.7 * arguments.seconds:
                    break
                count = int(count * min(1.3 * arguments.seconds / seconds, 20))
            forced, name = best_forced(bench, align, seconds, stats["hits"])
            ratio = "under 0.5×" if name == "none" else f"{seconds / forced:.2f}×"
            speed = f"{stats['reads'] / seconds:,.0f}"
            print_row([length, k, f"{stats['reads']:,}", most_used(stats), speed, name, ratio])
