"""How far each workload is from its floor: the same run with the search removed.

Its reads get their hits from a recording, and all else is done: see metered/replay.cpp.
"""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from harness import Bench, require_one, run
from report import print_header, print_row
from workloads import WORKLOADS

# A read with more hits than its selector holds would be searched again.
HOLD_ALL = ["--x-set", f"held_hits={1 << 20}"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--only", nargs="+", choices=list("ABCDEFGH"), default=list("ABCDEFGH"))


def main(bench: Bench, arguments: Namespace) -> None:
    recording, stats = bench.scratch / "hits", bench.scratch / "floor.json"
    print_header("", "hits a read", "seconds", "with no search", "distance from the floor")
    for name in arguments.only:
        job = WORKLOADS[name].job
        run([*bench.metered(replace(job, threads=1), "KERRATA_RECORD", recording), *HOLD_ALL])
        replay = [*bench.metered(job, "KERRATA_REPLAY", recording), *HOLD_ALL]
        seconds, searched = bench.time_with_stats(bench.align_command(job))
        floor = bench.fastest([*replay, "--stats", stats])
        require_one({searched["hits"], json.loads(stats.read_text())["hits"]}, name)
        hits = f"{searched['hits'] / searched['reads']:,.1f}"
        print_row([name, hits, f"{seconds:.2f}", f"{floor:.2f}", f"{seconds / floor:.1f}×"])
