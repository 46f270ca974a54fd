"""Workloads A, E and G on a reference of human size, and strobealign on the reads of A.

strobealign indexes on every run, so its own clock gives its time without that.
"""

import re
import subprocess
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

import peers
from dial import our_rate
from harness import Bench, BenchError, Job
from report import print_header, print_row
from sequences import count_reads
from workloads import WORKLOADS


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--reference", default="x45.fa")


def strobealign_rate(bench: Bench, job: Job) -> float:
    reads = bench.file(job.reads[0])
    options = ["-t", job.threads, "-r", job.length, "-o", Path("/dev/null")]
    command = ["strobealign", *options, bench.file(job.reference), reads]
    log = subprocess.run(list(map(str, command)), capture_output=True, text=True).stderr
    seconds = re.search(r"Total time mapping: ([\d.]+)", log)
    if not seconds:
        raise BenchError(f"strobealign failed:\n{log[-2000:]}")
    return count_reads(reads) / float(seconds[1])


def main(bench: Bench, arguments: Namespace) -> None:
    jobs = {name: replace(WORKLOADS[name].job, reference=arguments.reference) for name in "AEG"}
    print_header("", "reads", "report", "reads a second")
    for name, job in jobs.items():
        print_row([name, job.reads[0], job.report, f"{our_rate(bench, job):,.0f}"])
    for peer in peers.available(bench, [peers.STROBEALIGN]):
        rate = strobealign_rate(bench, jobs["A"])
        print_row([peer.title, jobs["A"].reads[0], "one hit", f"{rate:,.0f}"])
