"""What a second thread gains, and the most that any number could.

Reading, inflating and writing each take one thread at a time, and overlap with each other. So the
longest of the three sets the ceiling. They are timed on one thread: see metered/serial_times.cpp.
Two processes of one thread share nothing, and show what the machine's second core can give.
"""

import json
import time
from argparse import ArgumentParser, Namespace
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from harness import Bench, Command, Job, run
from report import print_header, print_row
from workloads import WORKLOADS

STEPS = ("reading", "inflating", "writing")
CASES = (("A", ""), ("A", "sam"), ("gzip", "bam"), ("E", ""), ("G", ""))


def add_arguments(parser: ArgumentParser) -> None:
    parser.set_defaults(runs=3)


def side_by_side(commands: list[Command]) -> float:
    start = time.perf_counter()
    with ThreadPoolExecutor() as pool:
        list(pool.map(run, commands))
    return time.perf_counter() - start


def measure(bench: Bench, job: Job, suffix: str) -> list[str]:
    alone, file = replace(job, threads=1), bench.scratch / "times.json"
    outputs = [["-o", str(bench.scratch / f"{n}.{suffix}")] if suffix else [] for n in (1, 2)]
    singles: list[Command] = [[*bench.align_command(alone), *output] for output in outputs]
    ones, twos, apart, meterings = [], [], [], []
    for _ in range(bench.runs):
        ones.append(run(singles[0]))
        twos.append(run([*bench.align_command(job), *outputs[0]]))
        apart.append(side_by_side(singles) / 2)
        run([*bench.metered(alone, "KERRATA_TIMES", file), *outputs[0]])
        meterings.append(json.loads(file.read_text()))
    seconds = min(meterings, key=lambda metering: metering["all"])
    shares = [seconds[step] / seconds["all"] for step in STEPS]
    cells = [f"{share:.1%}" for share in shares]
    gains = [f"{min(ones) / min(times):.2f}×" for times in (twos, apart)]
    return [*gains, *cells, f"{1 / max(shares):.0f}×"]


def main(bench: Bench, _: Namespace) -> None:
    print_header("", "reads", "output", "two threads", "two processes", *STEPS, "ceiling")
    for name, suffix in CASES:
        job = WORKLOADS[name].job
        written = f"a {suffix.upper()} file" if suffix else "/dev/null"
        print_row([name, job.reads[0], written, *measure(bench, job, suffix)])
