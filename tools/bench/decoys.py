"""Ten times the near-misses and the same hits: how much longer does each aligner take?"""

import random
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

import peers
from harness import Bench, Job
from report import print_header, print_row, write_chart
from sequences import fasta, fastq, mutate, produce, random_dna

LENGTH, READS, SPACER = 100, 100_000, 30
UNITS = {f"period{len(unit)}": unit for unit in ("A", "AC", "CAG", "GATA", "AATGG", "TTAGGG")}
KINDS = {
    "ends": "30 to 80 bases from either end",
    "changed": "the target with 8 to 12 changes",
    **{kind: f"40 to 70 bases of ({unit})n" for kind, unit in UNITS.items()},
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--only", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--decoys", type=int, default=20_000, help="the smaller number of decoys")
    parser.add_argument("--prepare", action="store_true", help="only build the indexes")
    parser.add_argument("--chart", type=Path, help="draw the speeds into this SVG file")


def target_of(kind: str) -> str:
    return (
        (UNITS[kind] * LENGTH)[:LENGTH] if kind in UNITS else random_dna(random.Random(1), LENGTH)
    )


def decoy(rng: random.Random, kind: str, target: str) -> str:
    if kind == "changed":
        return mutate(rng, target, rng.randint(8, 12))
    shared = rng.randint(30, 80) if kind == "ends" else rng.randint(40, 70)
    rest = random_dna(rng, LENGTH - shared)
    return target[:shared] + rest if rng.random() < 0.5 else rest + target[-shared:]


def genome(kind: str, decoys: int) -> Iterator[str]:
    """One contig. It starts with the target, which has the same flanks for any number of decoys."""
    rng, target = random.Random(2), target_of(kind)
    planted = (decoy(rng, kind, target) if i else target for i in range(decoys + 1))
    yield "".join(bases + random_dna(rng, SPACER) for bases in planted)


def make_job(bench: Bench, kind: str, decoys: int) -> Job:
    rng, target = random.Random(3), target_of(kind)
    reference, reads = f"decoys/{kind}_{decoys}.fa", f"decoys/{kind}.fq"
    produce(bench.data / reference, fasta(genome(kind, decoys)))
    produce(bench.data / reads, fastq(mutate(rng, target, i % 4) for i in range(READS)))
    return Job(reference, (reads,), LENGTH, 3, index_options=("--index-size", "2G"))


def main(bench: Bench, arguments: Namespace) -> None:
    rivals = peers.available(bench, peers.EXACT)
    counts = (arguments.decoys, 10 * arguments.decoys)
    jobs = {kind: [make_job(bench, kind, count) for count in counts] for kind in arguments.only}
    for pair in jobs.values():
        for job in pair:
            bench.index(job)
            for peer in rivals:
                peer.index(bench, job)
    if arguments.prepare:
        return

    speeds = [f"reads/s, {count:,} decoys" for count in counts]
    print_header("each decoy", "program", *speeds, "time grows", "hits")
    chart: dict[str, dict[str, float]] = {}
    for kind, pair in jobs.items():
        ours = [bench.time_with_stats(bench.align_command(job)) for job in pair]
        hits = " and ".join(f"{stats['hits']:,}" for _, stats in ours)
        rates = {"kerrata": [READS / seconds for seconds, _ in ours]}
        rates |= {peer.title: [peer.rate(bench, job, 500) for job in pair] for peer in rivals}
        for program, (few, many) in rates.items():
            cells = [f"{few:,.0f}", f"{many:,.0f}", f"{few / many:.1f}×"]
            print_row([KINDS[kind], program, *cells, hits if program == "kerrata" else ""])
            bars = chart.setdefault(KINDS[kind], {})
            bars |= {f"{program}, {counts[0]:,} decoys": few, f"{program}, {counts[1]:,}": many}
    if arguments.chart:
        write_chart(arguments.chart, "Reads a second as near-misses grow tenfold", chart)
