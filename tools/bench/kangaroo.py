"""Checking long patterns by words and by kangaroo jumps: where the one overtakes the other."""

import random
from argparse import ArgumentParser, Namespace

from harness import Bench, Command, require_one, run
from report import print_header, print_row
from sequences import fasta, mutate, produce, random_dna

PERIOD = 171
COPIES = 3500
SWITCHES = (("--x-set", "kangaroo=0"), ("--x-set", "kangaroo=1"), ())


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("-k", type=int, default=3)
    parser.add_argument("--patterns", type=int, default=200, help="of each length (%(default)s)")
    parser.add_argument("--lengths", type=int, nargs="+", default=[500 << i for i in range(9)])


def main(bench: Bench, arguments: Namespace) -> None:
    """In a synthetic tandem repeat, every copy is a hit that has to be checked to its end."""
    rng = random.Random(1)
    text = random_dna(rng, PERIOD) * COPIES
    reference, index = produce(bench.scratch / "tandem.fa", fasta([text])), bench.scratch / "index"
    run([bench.kerrata, "index", reference, "-o", index, "--x-set", "lce.window=258"])
    print_header("length", "words: ns a hit", "jumps", "chosen freely")
    for length in arguments.lengths:
        drawn = (mutate(rng, text[:length], arguments.k) for _ in range(arguments.patterns))
        patterns = produce(bench.scratch / f"{length}.fa", fasta(drawn))
        search: Command = [bench.kerrata, "search", index, "-f", patterns, "-k", arguments.k]
        search = [*search, "--count", "-t", 1, "--quiet", "--x-set", "structure=1"]
        hit_counts, cells = set(), []
        for switch in SWITCHES:
            lines = bench.output([*search, *switch]).splitlines()
            hits = sum(int(line.split("\t")[-1]) for line in lines)
            hit_counts.add(hits)
            cells.append(f"{1e9 * bench.fastest([*search, *switch]) / hits:,.0f}")
        require_one(hit_counts, f"length {length}")
        print_row([f"{length:,}", *cells])
