"""What the errata levels and the grid buy: speed, entries examined and size with each off."""

from argparse import ArgumentParser, Namespace

from harness import Bench, require_one
from report import mebibytes, print_header, print_row
from workloads import WORKLOADS

SWITCHED_OFF = ((), ("grid",), ("errata",), ("errata", "grid"))


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--only", nargs="+", choices=WORKLOADS, default=list("ABCD"))


def main(bench: Bench, arguments: Namespace) -> None:
    print_header("", "errata", "grid", "reads/s", "examined: mean", "99th percentile", "index")
    for name in arguments.only:
        job = WORKLOADS[name].job
        sizes = bench.stage_bytes(bench.index(job))
        hit_counts = set()
        for off in SWITCHED_OFF:
            switches = [word for stage in off for word in ("--x-set", f"{stage}=0")]
            seconds, stats = bench.time_with_stats([*bench.align_command(job), *switches])
            hit_counts.add(stats["hits"])
            require_one(hit_counts, name)
            examined = stats["entries_examined"]
            print_row(
                [
                    name,
                    *("off" if stage in off else "on" for stage in ("errata", "grid")),
                    f"{stats['reads'] / seconds:,.0f}",
                    f"{examined['mean']:,.1f}",
                    f"{examined['p99']:,}",
                    mebibytes(sum(size for stage, size in sizes.items() if stage not in off)),
                ]
            )
