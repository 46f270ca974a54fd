"""Aligns a sample of some read sets, and checks its hits against a scan of the whole reference."""

import subprocess
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from harness import Bench, BenchError, run
from sequences import fastq, sample_reads
from workloads import A


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--reference", default="x45.fa")
    parser.add_argument("--reads", nargs="+", default=["chrX_100.fq"])
    parser.add_argument("-k", nargs="+", type=int, default=[3], help="a scan for each")
    parser.add_argument("--sample", type=int, default=1000, help="reads to check of each set")


def main(bench: Bench, arguments: Namespace) -> None:
    checker, sample = bench.scratch / "check_sam", bench.scratch / "sample.fq"
    run(["g++", "-O2", "-std=c++20", Path(__file__).with_name("check_sam.cpp"), "-o", checker])
    reads = []
    for name in arguments.reads:
        sample_reads(bench.file(name), arguments.sample, sample)
        reads += sample.read_text().splitlines()[1::4]
    sample.write_text("".join(fastq(reads)))
    for k in arguments.k:
        align = bench.align_command(replace(A, reference=arguments.reference), [sample], k)
        check = [checker, bench.file(arguments.reference), k, 1]
        with subprocess.Popen(list(map(str, align)), stdout=subprocess.PIPE) as aligning:
            checked = subprocess.run(list(map(str, check)), stdin=aligning.stdout)
        if aligning.returncode != 0 or checked.returncode != 0:
            raise BenchError(f"the check failed at k={k}")
