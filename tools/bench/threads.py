"""What a second thread gains, and the most that any number could.

Reading, inflating and writing each take one thread at a time, and overlap with each other. So the
longest of the three sets the ceiling. They are timed on one thread: see metered/serial_times.cpp.
"""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from harness import Bench, Command, Job, run
from report import print_header, print_row
from workloads import WORKLOADS

STEPS = ("reading", "inflating", "writing")
CASES = (("A", ""), ("A", "sam"), ("gzip", "bam"), ("E", ""), ("G", ""))


def add_arguments(parser: ArgumentParser) -> None:
    parser.set_defaults(runs=3)


def measure(bench: Bench, job: Job, output: Command) -> list[str]:
    alone, file = replace(job, threads=1), bench.scratch / "times.json"
    ones, twos, meterings = [], [], []
    for _ in range(bench.runs):
        ones.append(run([*bench.align_command(alone), *output]))
        twos.append(run([*bench.align_command(job), *output]))
        run([*bench.metered(alone, "KERRATA_TIMES", file), *output])
        meterings.append(json.loads(file.read_text()))
    seconds = min(meterings, key=lambda metering: metering["all"])
    shares = [seconds[step] / seconds["all"] for step in STEPS]
    cells = [f"{share:.1%}" for share in shares]
    return [f"{min(ones) / min(twos):.2f}×", *cells, f"{1 / max(shares):.0f}×"]


def main(bench: Bench, _: Namespace) -> None:
    print_header("", "reads", "output", "two threads against one", *STEPS, "ceiling")
    for name, suffix in CASES:
        job = WORKLOADS[name].job
        output: Command = ["-o", bench.scratch / f"out.{suffix}"] if suffix else []
        written = f"a {suffix.upper()} file" if suffix else "/dev/null"
        print_row([name, job.reads[0], written, *measure(bench, job, output)])
