"""An index in shards under --memory, against the default index with all of it in memory."""

import hashlib
import os
import subprocess
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass, replace
from pathlib import Path

import peers
from harness import Bench, BenchError, Command, Job, run
from report import mebibytes, print_header, print_row
from sequences import count_reads


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--reference", default="x10.fa")
    add("--reads", nargs="+", default=["chrX_100.fq"], help="one file, or two of mates")
    add("--report", default="all")
    add("--memory", default="512M")
    add("--sample", type=int, default=20_000, help="reads whose records are compared")


@dataclass
class Cost:
    seconds: float
    resident: int
    read: int  # bytes from the disk


def cost_of(bench: Bench, command: Command) -> Cost:
    usage = bench.scratch / "usage"
    seconds = run(["/usr/bin/time", "-f", "%M %I", "-o", usage, *command])
    kibibytes, sectors = map(int, usage.read_text().split())
    return Cost(seconds, kibibytes << 10, 512 * sectors)


def evict(index: Path) -> None:
    for file in index.iterdir():
        with file.open("rb") as opened:
            os.posix_fadvise(opened.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def digest_of(command: Command, job: Job) -> int:
    """Of the records in any order. Where a tie is broken, only a MAPQ of 0 is compared."""
    digest = 0
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE) as aligning:
        for line in aligning.stdout or ():
            if line.startswith(b"@"):
                continue
            name, flags, contig, position, mapq, _ = line.split(b"\t", 5)
            alone = int(flags) & 3 == 1
            drawn = mapq == b"0" and (job.report == "best" or alone)
            key = name if drawn else b" ".join((name, contig, position, mapq))
            if drawn or contig != b"*":
                digest += int.from_bytes(hashlib.md5(key).digest()[:8])
    return digest


def main(bench: Bench, arguments: Namespace) -> None:
    job = Job(arguments.reference, tuple(arguments.reads), 100, 3, arguments.report)
    sharded = replace(
        bench,
        index_options=["--align-memory", arguments.memory],
        align_options=["--memory", arguments.memory, "--tmp-dir", str(bench.data)],
    )
    _, sample = peers.sample(bench, job, arguments.sample)
    same = len({digest_of(each.align_command(job, sample), job) for each in (bench, sharded)}) == 1

    evict(sharded.index(job))
    cold = cost_of(bench, sharded.align_command(job))
    millions = len(job.reads) * count_reads(bench.file(job.reads[0])) / 1e6
    plain, bounded = (
        min(
            (cost_of(bench, each.align_command(job)) for _ in range(bench.runs)),
            key=lambda cost: cost.seconds,
        )
        for each in (bench, sharded)
    )
    print_header("run", "time", "against plain", "peak memory", "from disk, a million reads")
    for title, cost in (("plain", plain), ("in shards", bounded), ("in shards, cold", cold)):
        times = [f"{cost.seconds:.1f} s", f"{cost.seconds / plain.seconds:.1f}×"]
        print_row([title, *times, mebibytes(cost.resident), mebibytes(int(cost.read / millions))])
    if not same:
        raise BenchError("the records of the sample differ")
