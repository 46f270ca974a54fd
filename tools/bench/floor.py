"""How far each workload is from its floor: reading, writing, and cache misses, with no search.

Needs perf, valgrind, and kerrata in its build folder.
"""

import re
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

import peers
from harness import Bench, Job, run
from report import print_header, print_row
from sequences import count_reads
from workloads import WORKLOADS

SAMPLE_NANOSECONDS = 200_000
CACHE_BYTES = 16 << 20


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--only", nargs="+", choices=WORKLOADS, default=list("ABCDEFGH"))


def search_symbols(bench: Bench) -> set[str]:
    """The functions of stages/, less the text's, which the output uses too."""
    library = Path(bench.kerrata).parent / "stages" / "libkerrata_stages.a"
    lines = bench.output(["nm", "--defined-only", library]).splitlines()
    return {line.split()[-1] for line in lines if " " in line and "8TextView" not in line[:40]}


def profile(bench: Bench, job: Job, search: set[str]) -> tuple[float, float]:
    """Returns the CPU nanoseconds of the whole run, and of all that is not the search."""
    data = bench.scratch / "perf.data"
    sampling = ["-e", "cpu-clock", "-c", str(SAMPLE_NANOSECONDS)]
    run(["perf", "record", *sampling, "-o", data, *bench.align_command(job)])
    samples = bench.output(["perf", "script", "-i", data, "--no-demangle", "-F", "ip,sym"])
    symbols = [line.split()[-1] for line in samples.splitlines()]
    outside = sum(symbol not in search for symbol in symbols)
    return len(symbols) * SAMPLE_NANOSECONDS, outside * SAMPLE_NANOSECONDS


def simulated_misses(bench: Bench, job: Job, wanted: int) -> tuple[int, int]:
    """Returns the reads of a sample and their misses."""
    count, reads = peers.sample(bench, job, wanted)
    log = bench.scratch / "cachegrind.log"
    simulate = ["valgrind", "--tool=cachegrind", "--cache-sim=yes", f"--LL={CACHE_BYTES},16,64"]
    files = [f"--log-file={log}", "--cachegrind-out-file=/dev/null"]
    run([*simulate, *files, *bench.align_command(replace(job, threads=1), reads)])
    return count, int(re.findall(r"LLd misses: +([\d,]+)", log.read_text())[0].replace(",", ""))


def main(bench: Bench, arguments: Namespace) -> None:
    miss = bench.random_read_cost(512 << 20)
    search = search_symbols(bench)
    titles = ["CPU a read", "outside the search", "misses a read", f"at {miss:.1f} ns each"]
    print_header("", *titles, "distance from the floor")
    for name in arguments.only:
        workload = WORKLOADS[name]
        reads = count_reads(bench.file(workload.job.reads[0]))
        total, outside = (time / reads for time in profile(bench, workload.job, search))
        # The smaller sample pays for starting up and for filling the cache.
        (few, few_misses), (many, many_misses) = (
            simulated_misses(bench, workload.job, times * workload.checked) for times in (2, 6)
        )
        misses = (many_misses - few_misses) / (many - few)
        cpu, rest, waiting = (f"{time / 1000:.2f} µs" for time in (total, outside, misses * miss))
        distance = total / (outside + misses * miss)
        print_row([name, cpu, rest, f"{misses:,.0f}", waiting, f"{distance:.1f}×"])
