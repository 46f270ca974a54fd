"""This kerrata against another build of it: the same hits, and the ratio of their times.

Each has its own index of each reference, built with no options unless --tuned is given. The two
run in turn.
"""

import json
import shutil
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import peers
from harness import Bench, BenchError, Command, Job, run, run_with_cpu
from report import print_header, print_row
from workloads import WORKLOADS, A, Workload


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--baseline", required=True, metavar="PROGRAM", help="the other kerrata")
    add("--baseline-indexes", type=Path, help="where its indexes are cached (DATA/baseline)")
    add("--only", nargs="*", choices=WORKLOADS, default=list("ABCDEFGH"))
    add("--builds", nargs="*", default=["chrX.fa"], metavar="REFERENCE", help="builds to time")
    add("--tuned", metavar="SIZE", help="give both an index of SIZE that is tuned for each row")
    add("--prepare", action="store_true", help="only build the indexes")


def in_turn(programs: list[Bench], command_of: Callable[[Bench], Command]) -> list[str]:
    """The least wall time of each, and the ratios of their least wall and CPU times."""
    times: list[list[tuple[float, float]]] = [[], []]
    for number in range(programs[0].runs):
        for side in (0, 1) if number % 2 == 0 else (1, 0):
            times[side].append(run_with_cpu(command_of(programs[side])))
    walls, cpus = ([min(each[kind] for each in side) for side in times] for kind in (0, 1))
    ratios = [f"{ours / theirs:.3f}" for ours, theirs in (walls, cpus)]
    return [*(f"{wall:.3f} s" for wall in walls), *ratios]


def compare_workload(programs: list[Bench], name: str, workload: Workload) -> bool:
    """Compares each hit of a sample, and the number of hits of all the reads."""
    job, scratch = workload.job, programs[0].scratch
    _, reads = peers.sample(programs[0], job, 5 * workload.checked)
    hits = []
    for program in programs:
        run(program.align_command(job, reads), scratch / "sample.sam")
        hits.append(peers.read_hits(scratch / "sample.sam", job))

    def stats(program: Bench) -> Path:
        return scratch / f"stats{programs.index(program)}.json"

    times = in_turn(programs, lambda each: [*each.align_command(job), "--stats", stats(each)])
    ours, theirs = (json.loads(stats(program).read_text())["hits"] for program in programs)
    total = f"{ours:,}" if ours == theirs else f"{ours:,} against {theirs:,}"
    print_row([name, *times, peers.compare(*hits), total])
    return hits[0] == hits[1] and ours == theirs


def compare_build(programs: list[Bench], job: Job) -> None:
    def build(program: Bench) -> Command:
        fresh = replace(program, indexes=program.indexes / "timed")
        shutil.rmtree(fresh.indexes, ignore_errors=True)
        return fresh.index_command(job)

    print_row([f"build of {job.reference}", *in_turn(programs, build), "", ""])
    for program in programs:
        shutil.rmtree(program.indexes / "timed")


def main(bench: Bench, arguments: Namespace) -> None:
    folder = (arguments.baseline_indexes or bench.data / "baseline").resolve()
    other = replace(bench, kerrata=arguments.baseline, indexes=folder, rebuild=False)
    programs = [bench, replace(other, index_options=[], align_options=[])]
    chosen = {name: WORKLOADS[name] for name in arguments.only}
    if arguments.tuned:
        size = f"--index-size={arguments.tuned}"
        programs = [replace(one, index_options=[*one.index_options, size]) for one in programs]
        chosen = {name: replace(w, job=replace(w.job, tuned=True)) for name, w in chosen.items()}
    for workload in chosen.values():
        for program in programs:
            program.index(workload.job)
    if arguments.prepare:
        return

    print_header("", "kerrata", "baseline", "ratio", "ratio of CPU", "a sample", "hits in all")
    same = {name: compare_workload(programs, name, workload) for name, workload in chosen.items()}
    for reference in arguments.builds:
        compare_build(programs, replace(A, reference=reference))
    if not all(same.values()):
        raise BenchError(f"the hits differ in {', '.join(n for n in same if not same[n])}")
