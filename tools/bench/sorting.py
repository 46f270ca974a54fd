"""From gzip to a sorted, indexed BAM in 256M: `align --sort` against a pipe to samtools sort."""

import hashlib
import shlex
import shutil
import subprocess
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from harness import Bench, BenchError, Command, run, run_with_cpu
from report import print_header, print_row
from workloads import A

JOB = replace(A, reads=("chrX_100.fq.gz",), report="best")
MEBIBYTES = 256


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--times", type=int, default=10, help="the reads, in the last row (%(default)s)"
    )


def more_reads(bench: Bench, times: int) -> Path:
    """chrX_100 and further sets like it. Mere copies would sort side by side, and deflate fast."""
    joined = bench.scratch / "more.fq.gz"
    with joined.open("wb") as out:
        out.write(bench.file(JOB.reads[0]).read_bytes())
        for seed in range(101, 100 + times):
            cached = bench.data / f"chrX_100.{seed}.fq.gz"
            if not cached.exists():
                art: Command = ["art_illumina", "-q", "-na", "-ss", "HS25", "-l", 100, "-c", 10**6]
                run([*art, "-rs", seed, "-i", bench.file("chrX.fa"), "-o", bench.scratch / "art"])
                run(["gzip", "-1nf", bench.scratch / "art.fq"])
                shutil.move(bench.scratch / "art.fq.gz", cached)
            out.write(cached.read_bytes())
    return joined


def digest(bam: Path) -> int:
    """Of the records in any order, since samtools breaks ties by strand."""
    with subprocess.Popen(["samtools", "view", bam], stdout=subprocess.PIPE) as view:
        assert view.stdout
        return sum(int.from_bytes(hashlib.md5(line).digest()) for line in view.stdout)


def piped(align: Command, out: Path, *options: str) -> Command:
    """Uncompressed BAM is the cheapest thing to hand to samtools."""
    first = [*map(str, align), "-O", "bam", "--compression-level", "0"]
    memory = ["-@", str(JOB.threads), "-m", f"{MEBIBYTES // JOB.threads}M"]
    second = ["samtools", "sort", *memory, *options, "--write-index", "-o", str(out)]
    return ["bash", "-o", "pipefail", "-c", f"{shlex.join(first)} | {shlex.join(second)}"]


def main(bench: Bench, arguments: Namespace) -> None:
    out, peak = bench.scratch / "out.bam", bench.scratch / "peak"
    many = more_reads(bench, arguments.times)
    align = bench.align_command(JOB)
    index = sum(bench.stage_bytes(bench.index(JOB)).values()) >> 20
    sort: Command = ["--sort", "--memory", f"{index + MEBIBYTES}M", "-o", out]
    commands = {
        "`--sort`": [*align, *sort],
        "`--sort --compression-level 1`": [*align, *sort, "--compression-level", 1],
        "`samtools sort`": piped(align, out),
        "`samtools sort -l 1`": piped(align, out, "-l", "1"),
        f"`--sort`, {arguments.times} times the reads": [*bench.align_command(JOB, [many]), *sort],
    }
    print_header("", "seconds", "CPU seconds", "against the first", "BAM, MB", "peak resident, MiB")
    digests, walls = set(), []
    for title, command in commands.items():
        timed: Command = ["time", "--format", "%M", "--output", peak, *command]
        wall, cpu = min(run_with_cpu(timed) for _ in range(bench.runs))
        walls.append(wall)
        sizes = [f"{out.stat().st_size / 1e6:.1f}", int(peak.read_text()) // 1024]
        print_row([title, f"{wall:.2f}", f"{cpu:.2f}", f"{wall / walls[0]:.2f}×", *sizes])
        if many not in command:
            digests.add(digest(out))
    if len(digests) > 1:
        raise BenchError("the records differ")
