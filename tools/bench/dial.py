"""Speed against bytes a base: the default tuning at each --index-size, beside the peers.

Where all the reads would take long, a sample stands in.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

import peers
from builds import count_bases
from harness import Bench, Job
from plot import Point, write_plot
from report import print_header, print_row
from sequences import count_reads
from workloads import WORKLOADS

REFERENCES = ["chrX.fa:1.25,1.75,2.5,3.5,6", "x10.fa:1.25,2.25,3.5"]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--references", nargs="+", default=REFERENCES, metavar="FASTA:BYTES_A_BASE,...")
    add("--only", nargs="+", choices=WORKLOADS, default=["A", "G"])
    add("--built-peers", action="store_true", help="leave out a peer that has no index yet")
    add("--prepare", action="store_true", help="only build kerrata's indexes")
    add("--chart", type=Path, help="draw the points into this SVG file")


def our_rate(bench: Bench, job: Job) -> float:
    """Reads a second, load time included."""
    total, wanted = count_reads(bench.file(job.reads[0])), 16
    while wanted < total / 2:
        count, reads = peers.sample(bench, job, wanted)
        seconds = bench.fastest(bench.align_command(job, reads))
        if seconds >= 0.7 * bench.peer_seconds:
            return count / seconds
        wanted = int(count * min(bench.peer_seconds / seconds, 30))
    return total / bench.fastest(bench.align_command(job))


def with_size(bench: Bench, size: float) -> Bench:
    return replace(bench, index_options=[*bench.index_options, f"--index-size={size // 1024:.0f}K"])


def our_points(bench: Bench, jobs: list[Job], bases: int) -> list[Point]:
    taken = sum(bench.stage_bytes(bench.index(jobs[0])).values()) / bases
    return [Point("kerrata", taken, our_rate(bench, job)) for job in jobs]


def peer_points(bench: Bench, jobs: list[Job], bases: int, peer: peers.Peer) -> list[Point]:
    index = peer.index(bench, jobs[0])
    taken = sum(file.stat().st_size for file in index.parent.glob(f"{index.name}.*")) / bases
    return [Point(peer.title, taken, peer.rate(bench, job, 100)) for job in jobs]


def main(bench: Bench, arguments: Namespace) -> None:
    print_header("reference", "program", "bytes a base", *(f"{n}, reads/s" for n in arguments.only))
    panels = {}
    for reference, sizes in (entry.split(":") for entry in arguments.references):
        jobs = [replace(WORKLOADS[name].job, reference=reference) for name in arguments.only]
        bases, stem = count_bases(bench.file(reference)), Path(reference).stem
        sized = [with_size(bench, float(size) * bases) for size in sizes.split(",")]
        for one in sized:
            one.index(jobs[0])
        if arguments.prepare:
            continue
        rows = [our_points(one, jobs, bases) for one in sized]
        for peer in peers.available(bench, peers.EXACT):
            ready = peer.has_index(bench, jobs[0]) or not arguments.built_peers
            if ready and all(job.k <= peer.most_mismatches for job in jobs):
                rows.append(peer_points(bench, jobs, bases, peer))
        for row in rows:
            print_row([stem, row[0].program, f"{row[0].x:.2f}", *(f"{p.y:,.0f}" for p in row)])
        for column, (name, job) in enumerate(zip(arguments.only, jobs, strict=True)):
            title = f"{name}: {stem}, {job.length} bases, k={job.k}, {job.report} hits"
            panels[title] = [row[column] for row in rows]
    if arguments.chart:
        write_plot(arguments.chart, "index, bytes a base", "reads a second", panels)
