"""`kerrata bowtie` beside Bowtie, with the same command lines, on chrX."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from harness import Bench, BenchError, Command, Job, note, run
from peers import BOWTIE
from report import print_header, print_row
from sequences import count_reads, sample_reads

SMALL_RNA = "-v 1 -a --best --strata -m 50"
ROWS = [(36, ""), (50, ""), (22, SMALL_RNA)]
MOST_FOR_BOWTIE = 200_000  # reads


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--native", action="store_true", help="write Bowtie's own format, not SAM")


def own_index(bench: Bench) -> Path:
    base = bench.indexes / "chrX.stand_in"
    if bench.rebuild or not Path(f"{base}.1.ebwt").exists():
        note(f"building {base}")
        bench.indexes.mkdir(parents=True, exist_ok=True)
        run([bench.kerrata, "bowtie-build", "--threads", 2, bench.file("chrX.fa"), base])
    return base


def aligned_reads(bench: Bench, align: Command) -> set[str]:
    lines = bench.output([*align, "--no-unal", "--sam-nohead", "--suppress", 7]).splitlines()
    return {line.split("\t")[0] for line in lines}


def main(bench: Bench, arguments: Namespace) -> None:
    their_index, our_index = BOWTIE.index(bench, Job("chrX.fa", (), 0, 0)), own_index(bench)
    sample = bench.scratch / "sample.fq"
    print_header("reads", "options", "kerrata", "Bowtie", "ratio", "reads that Bowtie misses")
    for length, options in ROWS:
        reads = bench.file(f"chrX_{length}.fq")
        words: Command = ["-p", 2, *options.split(), *([] if arguments.native else ["-S"])]
        theirs: Command = ["bowtie", *words, "-x", their_index]
        ours: Command = [bench.kerrata, "bowtie", *words, "-x", our_index]
        sampled = sample_reads(reads, MOST_FOR_BOWTIE, sample)
        found, all_found = (aligned_reads(bench, [*align, sample]) for align in (theirs, ours))
        if not found <= all_found:
            raise BenchError(f"Bowtie aligns {len(found - all_found)} reads that kerrata does not")

        # They take turns, so that a slow spell of the machine does not fall on one alone.
        commands: list[Command] = [[*theirs, "-u", 1, sample], [*theirs, sample], [*ours, reads]]
        rounds = [[run(command) for command in commands] for _ in range(bench.runs)]
        load, their_seconds, our_seconds = map(min, zip(*rounds, strict=True))
        their_rate, our_rate = sampled / (their_seconds - load), count_reads(reads) / our_seconds
        rates = [f"{our_rate:,.0f}", f"{their_rate:,.0f}", f"{our_rate / their_rate:.1f}×"]
        missed = f"{len(all_found - found)} of {sampled:,}"
        print_row([reads.stem, f"`{options}`" if options else "none", *rates, missed])
