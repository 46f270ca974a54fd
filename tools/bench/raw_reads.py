"""Gaps and clipping beside the peers: real reads, all hits within 3 edits, and variant calls."""

import re
import shutil
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import peers
from harness import Bench, BenchError, Command, Job, run
from report import print_header, print_row
from sequences import count_reads, fasta, produce, read_fasta
from workloads import A

HUMAN = Job("human.fa", ("human_151.fq",), 151, 6, "best")
SURE = 30  # MAPQ
NEAR = 20  # bases between two placements that count as one


def primaries(sam: Path) -> Iterator[tuple[str, int, str, int, int]]:
    """The name, flags, contig, MAPQ and the position that the read's first base would have."""
    with sam.open() as file:
        for row in (line.split("\t", 6) for line in file if line[0] != "@"):
            clipped = re.match(r"\d+(?=[SH])", row[5])
            start = int(row[3]) - (int(clipped[0]) if clipped else 0)
            if not int(row[1]) & 0x900:
                yield row[0], int(row[1]), row[2], int(row[4]), start


def genomic(bench: Bench, job: Job, reads: list[Path]) -> Command:
    return [bench.kerrata, "align", bench.index(job), *reads, "--preset=genomic", "-t2", "--quiet"]


def real(bench: Bench) -> None:
    once = bench.file(HUMAN.reads[0])
    tenfold = produce(bench.data / "human_151_x10.fq", [once.read_text()] * 10)
    ours = count_reads(tenfold) / bench.fastest(genomic(bench, HUMAN, [tenfold]))
    print_header("program", "reads a second", "kerrata is faster by")
    print_row(["kerrata", f"{ours:,.0f}", ""])
    for peer in peers.available(bench, (peers.STROBEALIGN, peers.MINIBWA)):
        theirs = peer.rate(bench, replace(HUMAN, reads=(tenfold.name,)), 100_000)
        print_row([peer.title, f"{theirs:,.0f}", f"{ours / theirs:.1f}×"])

    sam = bench.scratch / "real.sam"
    run(genomic(bench, HUMAN, [once]), sam)
    placed = {row[0]: row for row in primaries(sam) if not row[1] & 4}
    print(f"\naligned: {len(placed) / count_reads(once):.2%}")
    if peers.available(bench, [peers.BWA]):
        run(["bwa", "mem", "-t2", peers.BWA.index(bench, HUMAN), once], sam)
        sure = [row for row in primaries(sam) if row[3] >= SURE]
        same = sum(
            name in placed and placed[name][2] == contig and abs(placed[name][4] - start) <= NEAR
            for name, _, contig, _, start in sure
        )
        print(f"where bwa mem has them, of its {len(sure):,} sure ones: {same / len(sure):.2%}")


def edits(bench: Bench) -> None:
    seconds, stats = bench.time_with_stats([*bench.align_command(A), "--indels"])
    ours = stats["reads"] / seconds
    print_header("program", "reads a second", "kerrata is faster by")
    print_row([f"kerrata, {stats['hits']:,} hits", f"{ours:,.0f}", ""])
    for peer in peers.available(bench, [peers.Columba("edit")]):
        theirs = peer.rate(bench, A, 20_000)
        print_row([peer.title, f"{theirs:,.0f}", f"{ours / theirs:.1f}×"])


def misplaced(sam: Path, offset: int, contig: str) -> list[str]:
    """Shares of the mates: in the right place, and in a wrong one with a sure MAPQ."""
    right = wrong = count = 0
    for name, flags, where, mapq, start in primaries(sam):
        left, end = (int(word) + offset for word in name.split("_")[1:3])
        near = min(abs(start - left), abs(start + 149 - end)) <= NEAR
        is_right = not flags & 4 and where == contig and near
        count, right, wrong = count + 1, right + is_right, wrong + (mapq >= SURE and not is_right)
    return [f"{right / count:.2%}", f"{wrong} of {count:,}"]


def f1_scores(vcf: str, changes: str, offset: int) -> list[str]:
    """For SNPs, then indels. wgsim does not move its indels left, so they may lie a little off."""
    truth = [
        (int(row[1]) + offset, "-" in row[2:4]) for row in map(str.split, changes.splitlines())
    ]
    rows = (line.split("\t") for line in vcf.splitlines() if line[0] != "#")
    calls = [(int(row[1]), "INDEL" in row[7]) for row in rows if float(row[5]) >= 20]
    scores = []
    for indel, slack in ((False, 0), (True, 2 * NEAR)):
        true, called = ([at for at, kind in each if kind == indel] for each in (truth, calls))
        found = sum(any(abs(at - other) <= slack for other in called) for at in true)
        confirmed = sum(any(abs(at - other) <= slack for other in true) for at in called)
        recall, precision = found / len(true), confirmed / len(called)
        scores.append(f"{2 * recall * precision / (recall + precision):.4f}")
    return scores


def calls(bench: Bench) -> None:
    if not all(map(shutil.which, ("wgsim", "samtools", "bcftools"))):
        raise BenchError("calls needs samtools, with its wgsim, and bcftools")
    reference, offset = bench.file(HUMAN.reference), 20_000_000
    contig, letters = next(iter(read_fasta(reference).items()))
    region = produce(bench.scratch / "region.fa", fasta([letters[offset : offset + 1_000_000]]))
    mates = [bench.scratch / f"{mate}.fq" for mate in (1, 2)]
    shape: Command = ["-N", 100_000, "-1", 150, "-2", 150, "-e", "0.005", "-S", 1]
    changes = bench.output(["wgsim", *shape, region, *mates])
    sam, bam, pileup = (bench.scratch / name for name in ("a.sam", "a.bam", "a.bcf"))
    programs = {"kerrata": [*genomic(bench, HUMAN, mates), "-o", sam]}
    for peer in peers.available(bench, [peers.MINIBWA]):
        programs[peer.title] = [*peer.align_command(HUMAN, peer.index(bench, HUMAN), mates, sam)]
    print_header("program", "time", "placed right", "sure and wrong", "F1 of SNPs", "F1 of indels")
    for title, command in programs.items():
        seconds = run(command)
        run(["samtools", "sort", "-l", 0, "-o", bam, sam])
        run(["bcftools", "mpileup", "-Ou", "-f", reference, bam], pileup)
        scores = f1_scores(bench.output(["bcftools", "call", "-mv", pileup]), changes, offset)
        print_row([title, f"{seconds:.1f} s", *misplaced(sam, offset, contig), *scores])


PARTS = {part.__name__: part for part in (real, edits, calls)}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))


def main(bench: Bench, arguments: Namespace) -> None:
    for name in arguments.only:
        PARTS[name](bench)
