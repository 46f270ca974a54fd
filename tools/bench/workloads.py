"""Reads a second on each workload, beside the peers, after comparing hits on a sample.

Each reference has one index, built with no options. Only the library of guides has a tuned one.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import dataclass, replace
from pathlib import Path

import peers
from harness import Bench, BenchError, Job, Meter, run
from report import print_header, print_row, write_chart


@dataclass(frozen=True)
class Workload:
    job: Job
    rivals: tuple[peers.Peer, ...] = peers.EXACT
    checked: int = 5000  # reads whose hits are compared
    baseline: str = ""  # a workload to compare our own speed with


A = Job("chrX.fa", ("chrX_100.fq",), 100, 3)
PAIRS = replace(A, reads=("chrX_pairs_1.fq", "chrX_pairs_2.fq"))
WORKLOADS = {
    "A": Workload(A),
    "B": Workload(Job("chrX.fa", ("chrX_150.fq",), 150, 5)),
    "C": Workload(Job("pfal.fa", ("pfal_100.fq",), 100, 3)),
    "D": Workload(replace(A, reference="x10.fa"), checked=3000),
    "E": Workload(replace(A, report="strata"), checked=20000),
    "F": Workload(Job("chrX.fa", ("chrX_50.fq",), 50, 2)),
    "G": Workload(Job("chrX.fa", ("chrX_22.fq",), 22, 2), checked=500),
    "H": Workload(Job("chrX.fa", ("chrX_20.fq",), 20, 4), checked=50),
    "I": Workload(Job("library.fa", ("library_20.fq",), 20, 2, "best", tuned=True), checked=50000),
    "best": Workload(replace(A, report="best"), checked=20000),
    "contigs": Workload(Job("contigs.fa", ("contigs_100.fq",), 100, 3)),
    "chrX_36": Workload(Job("chrX.fa", ("chrX_36.fq",), 36, 2), checked=1000),
    "viruses": Workload(Job("viruses.fa", ("viruses_72.fq",), 72, 3), checked=20000),
    "pairs": Workload(PAIRS, (peers.BOWTIE,), 1000, baseline="A"),
    "pairs-best": Workload(replace(PAIRS, report="best"), (peers.BOWTIE,), 2000, baseline="best"),
    "gzip": Workload(replace(A, reads=("chrX_100.fq.gz",)), (), baseline="A"),
    "inexact": Workload(A, peers.INEXACT),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--only", nargs="+", choices=WORKLOADS, default=list("ABCDEFGHI"))
    parser.add_argument("--prepare", action="store_true", help="only build the indexes")
    parser.add_argument("--chart", type=Path, help="draw the speeds into this SVG file")


def check_hits(bench: Bench, workload: Workload, rivals: list[peers.Peer]) -> dict[str, str]:
    if not rivals:
        return {}
    job = workload.job
    _, reads = peers.sample(bench, job, workload.checked)
    run(bench.align_command(job, reads), bench.scratch / "ours.sam")
    ours = peers.read_hits(bench.scratch / "ours.sam", job)
    verdicts = {}
    for peer in rivals:
        theirs = peer.hits(bench, job, reads)
        verdicts[peer.title] = peers.compare(ours, theirs)
        # Bowtie gives up on mates in large repeats, so its pairs may be fewer than ours.
        differing = theirs - ours if len(job.reads) == 2 else theirs ^ ours
        if peer is peers.BOWTIE and differing:
            raise BenchError(f"Bowtie has {verdicts[peer.title]} on {job}, as in {differing.pop()}")
    return verdicts


def our_meter(bench: Bench, job: Job) -> Meter:
    align = bench.align_command(job)
    reads: int = replace(bench, runs=1).time_with_stats(align)[1]["reads"]
    return lambda: reads / run(align)


def main(bench: Bench, arguments: Namespace) -> None:
    chosen = {name: WORKLOADS[name] for name in arguments.only}
    columns = peers.available(bench, dict.fromkeys(p for w in chosen.values() for p in w.rivals))
    rivals = {
        name: [p for p in columns if p in workload.rivals and workload.job.k <= p.most_mismatches]
        for name, workload in chosen.items()
    }
    for name, workload in chosen.items():
        bench.index(workload.job)
        for peer in rivals[name]:
            peer.index(bench, workload.job)
    if arguments.prepare:
        return

    titles = [peer.title for peer in columns]
    print_header("", "reference", "reads", "k", "report", "kerrata, reads/s", *titles, "ratio")
    chart = {}
    for name, workload in chosen.items():
        job = workload.job
        verdicts = check_hits(bench, workload, rivals[name])
        meters = {peer.title: peer.meter(bench, job, workload.checked) for peer in rivals[name]}
        if workload.baseline:
            meters[workload.baseline] = our_meter(bench, WORKLOADS[workload.baseline].job)
        ours, *others = bench.best_rates([our_meter(bench, job), *meters.values()])
        theirs = dict(zip(meters, others, strict=True))
        cells = [f"{theirs[t]:,.0f} ({verdicts[t]})" if t in theirs else "" for t in titles]
        ratios = [f"{ours / rate:.2f}× {title}" for title, rate in theirs.items()]
        reference = job.reference + (", tuned" if job.tuned else "")
        inputs = [name, reference, " ".join(job.reads), job.k, job.report]
        print_row([*inputs, f"{ours:,.0f}", *cells, ", ".join(ratios)])
        label = (
            f"{name}: {Path(job.reference).stem}, {job.length} bases\nk={job.k}, {job.report} hits"
        )
        chart[label] = {"kerrata": ours, **theirs}
    if arguments.chart:
        write_chart(
            arguments.chart, "Reads a second on 2 threads, each row to its own scale", chart
        )
