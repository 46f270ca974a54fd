"""Theorem 1.4: the short index's size and query time for each h below k, sampled and not."""

import random
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace

from harness import Bench, Job, require_one
from planner import STRUCTURES, most_used
from report import print_header, print_row
from sequences import fasta, fastq, mutate, produce, random_dna

FEWEST_READS, MOST_READS = 500, 1_000_000


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--barcodes", type=int, default=4000, help="the text is this many")
    parser.add_argument("--length", type=int, default=16, help="of a barcode and of a read")
    parser.add_argument("-k", type=int, default=3)
    parser.add_argument("--sampling", type=int, default=16, help="of the sampled rows")
    parser.add_argument("--seconds", type=float, default=1, help="how long one run should take")


def forcing(bench: Bench, structure: str) -> Bench:
    number = STRUCTURES.index(structure) + 1
    return replace(bench, align_options=[*bench.align_options, "--x-set", f"structure={number}"])


def rows(bench: Bench, arguments: Namespace) -> Iterator[tuple[str, Bench]]:
    """The rows with h follow the paper: a read is one piece, and groups start from one pivot."""
    for h in range(arguments.k):
        for sampling in (1, arguments.sampling) if h > 0 else (1,):
            plan = {"changes": h, "sampling": sampling, "pieces": 1, "group": 1}
            plan |= {"longest": arguments.length, "shortest": arguments.length}
            plan |= {"suffixes": arguments.barcodes}
            options = [*bench.index_options, "--index-size", "4G"]
            for name, value in plan.items():
                options += ["--x-set", f"short.{name}={value}"]
            title = f"h = {h}" + (f", 1 in {sampling} sampled" if sampling > 1 else "")
            yield title, forcing(replace(bench, index_options=options), "short")
    yield "the planner's choice", bench
    yield "the suffix array", forcing(bench, "suffix_array")


def main(bench: Bench, arguments: Namespace) -> None:
    rng = random.Random(arguments.barcodes)
    barcodes = [random_dna(rng, arguments.length) for _ in range(arguments.barcodes)]
    reference = f"barcodes_{arguments.barcodes}x{arguments.length}.fa"
    produce(bench.data / reference, fasta(barcodes))
    job = Job(reference, (), arguments.length, arguments.k, threads=1, tuned=True)
    pool = [mutate(rng, rng.choice(barcodes), rng.randint(0, job.k)) for _ in range(20_000)]
    reads = bench.scratch / "barcodes.fq"

    def write_reads(count: int) -> None:
        reads.write_text("".join(fastq(pool[i % len(pool)] for i in range(count))))

    print_header("", "structure", "its size", "examined a read", "µs a read")
    hit_counts = set()
    for title, row in rows(bench, arguments):
        align = row.align_command(job, [reads])
        write_reads(1)
        start_up = row.fastest(align)
        write_reads(FEWEST_READS)
        seconds, stats = row.time_with_stats(align)
        hit_counts.add(stats["hits"])
        require_one(hit_counts, title)

        wanted = FEWEST_READS * arguments.seconds / max(seconds - start_up, 1e-6)
        write_reads(min(max(int(wanted), FEWEST_READS), MOST_READS))
        seconds, stats = row.time_with_stats(align)
        structure = most_used(stats)
        size = f"{row.stage_bytes(row.index(job))[structure] / 1024:,.0f} KiB"
        each = 1e6 * (seconds - start_up) / stats["reads"]
        examined = stats["entries_examined"]["mean"]
        print_row([title, structure, size, f"{examined:,.0f}", f"{each:,.2f}"])
