"""kerrata's benchmarks. Each prints one Markdown table.

    tools/bench/make_data.sh DATA 10
    python3 tools/bench workloads DATA --only A E --chart speed.svg

Peers are used if they are on PATH. All indexes are cached in DATA.
"""

import shlex
import shutil
import sys
import tempfile
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from pathlib import Path

import baseline
import builds
import bulges
import cliffs
import compact
import costs
import decoys
import dial
import engines
import floor
import guides
import human_size
import kangaroo
import memory
import planner
import raw_reads
import scan
import short
import sorting
import stand_in
import structures
import threads
import wide
import workloads
from harness import Bench, BenchError

BENCHMARKS = {
    "workloads": workloads,
    "baseline": baseline,
    "bowtie": stand_in,
    "dial": dial,
    "human": human_size,
    "sort": sorting,
    "engines": engines,
    "structures": structures,
    "decoys": decoys,
    "cliffs": cliffs,
    "build": builds,
    "memory": memory,
    "raw": raw_reads,
    "guides": guides,
    "bulges": bulges,
    "compact": compact,
    "kangaroo": kangaroo,
    "planner": planner,
    "scan": scan,
    "wide": wide,
    "floor": floor,
    "threads": threads,
    "short": short,
    "costs": costs,
}
PEERS = ["bowtie", "columba", "bwa", "minimap2", "minibwa", "strobealign", "seqkit"]


def add_shared_arguments(parser: ArgumentParser) -> None:
    built = Path(__file__).resolve().parents[2] / "build" / "kerrata"
    add = parser.add_argument
    add("data", type=Path, help="the folder that make_data.sh filled")
    add("--kerrata", default=shutil.which(built) or "kerrata", help="the program (%(default)s)")
    add("--peers", nargs="*", choices=PEERS, default=PEERS, help="with no name, none are run")
    add("--indexes", type=Path, help="where kerrata's indexes are cached (DATA/indexes)")
    add("--rebuild", action="store_true", help="build kerrata's cached indexes again")
    add("--runs", type=int, default=2, help="keep the fastest of this many (%(default)s)")
    add("--peer-seconds", type=float, default=3, help="a peer's sample takes this (%(default)s)")
    for command in ("index", "align"):
        about = f"for kerrata {command}, as in --{command}-options='--x-set grid=0'"
        add(f"--{command}-options", type=shlex.split, default=[], help=about)


def main() -> None:
    parser = ArgumentParser(
        "python3 tools/bench", description=__doc__, formatter_class=RawDescriptionHelpFormatter
    )
    subparsers = parser.add_subparsers(dest="benchmark", required=True)
    for name, module in BENCHMARKS.items():
        subparser = subparsers.add_parser(name, help=module.__doc__, description=module.__doc__)
        add_shared_arguments(subparser)
        module.add_arguments(subparser)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(
            data=arguments.data.resolve(),
            indexes=(arguments.indexes or arguments.data / "indexes").resolve(),
            scratch=Path(scratch),
            kerrata=arguments.kerrata,
            index_options=arguments.index_options,
            align_options=arguments.align_options,
            peers=arguments.peers,
            runs=arguments.runs,
            peer_seconds=arguments.peer_seconds,
            rebuild=arguments.rebuild,
        )
        try:
            BENCHMARKS[arguments.benchmark].main(bench, arguments)
        except (BenchError, OSError) as error:
            sys.exit(f"bench: {error}")


main()
