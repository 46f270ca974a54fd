"""Aligns a read set and checks a sample of its hits against a scan of the whole reference."""

import subprocess
from argparse import ArgumentParser, Namespace
from pathlib import Path

from harness import Bench, BenchError, Job, run
from sequences import count_reads


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--reference", default="x45.fa")
    parser.add_argument("--reads", default="chrX_100.fq")
    parser.add_argument("--length", type=int, default=100, help="that the index is tuned for")
    parser.add_argument("-k", type=int, default=3)
    parser.add_argument("--sample", type=int, default=1000, help="reads to check")


def main(bench: Bench, arguments: Namespace) -> None:
    checker = bench.scratch / "check_sam"
    run(["g++", "-O2", "-std=c++20", Path(__file__).with_name("check_sam.cpp"), "-o", checker])
    job = Job(arguments.reference, (arguments.reads,), arguments.length, arguments.k)
    step = max(count_reads(bench.file(arguments.reads)) // arguments.sample, 1)
    check = [checker, bench.file(job.reference), job.k, step]
    with subprocess.Popen(
        list(map(str, bench.align_command(job))), stdout=subprocess.PIPE
    ) as align:
        checked = subprocess.run(list(map(str, check)), stdin=align.stdout)
    if align.returncode != 0 or checked.returncode != 0:
        raise BenchError("the check failed")
