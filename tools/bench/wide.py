"""Finds reads planted past position 2^32, in E. coli after 4.5 billion N."""

import random
import subprocess
from argparse import ArgumentParser, Namespace

from harness import Bench, BenchError
from report import print_header, print_row
from sequences import fastq, mutate, produce, read_fasta

GAP_CONTIGS, GAP_MEGABASES, LENGTH = 3, 1500, 100


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--reads", type=int, default=10_000)


def main(bench: Bench, arguments: Namespace) -> None:
    (genome,) = read_fasta(bench.file("ecoli.fa")).values()
    index = bench.scratch / "index"
    command = [bench.kerrata, "index", "/dev/stdin", "-o", str(index), "--quiet"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as build:
        assert build.stdin
        for contig in range(GAP_CONTIGS):
            build.stdin.write(f">gap{contig}\n".encode())
            build.stdin.writelines([b"N" * 1_000_000 + b"\n"] * GAP_MEGABASES)
        build.stdin.write(f">genome\n{genome}\n".encode())
    if build.returncode != 0:
        raise BenchError("the build failed")

    rng = random.Random(1)
    starts = [rng.randrange(len(genome) - LENGTH) for _ in range(arguments.reads)]
    print_header("k", "planted reads", "found where planted")
    for k in (3, 8):  # the anchors, and the suffix array
        planted = (mutate(rng, genome[start : start + LENGTH], k) for start in starts)
        reads = produce(bench.scratch / f"k{k}.fq", fastq(planted))
        sam = bench.output([bench.kerrata, "align", index, reads, "-k", k, "--report", "all"])
        records = (line.split("\t") for line in sam.splitlines() if not line.startswith("@"))
        hits = {(record[0], record[2], int(record[3])) for record in records}
        found = sum((f"r{i}", "genome", start + 1) in hits for i, start in enumerate(starts))
        print_row([k, f"{len(starts):,}", f"{found:,}"])
        if found < len(starts):
            raise BenchError("a planted read was missed")
