"""The CPU time of each workflow for one sample in four parts, against another release's.

The engines must be on PATH: workflows/check.sh setup installs them. The index is built beforehand.
"""

import os
import shutil
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from harness import Bench, BenchError, Command, run_with_cpu
from report import print_header, print_row
from sorting import JOB, digest, more_reads

PARTS = 4


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--baseline", required=True, type=Path, help="the other release's source, with its build/")
    add("--times", type=int, default=4, help="the sample's size, against chrX_100 (%(default)s)")


def command(engine: str, workflows: Path, settings: dict[str, object]) -> Command:
    if engine == "nextflow":
        options = [f"--{name}={value}" for name, value in settings.items()]
        return [engine, "run", workflows / "nextflow/main.nf", *options]
    words = [f"{name}={value}" for name, value in settings.items()]
    return [engine, "-s", workflows / "snakemake/Snakefile", "--cores", 2, "--config", *words]


def measure(bench: Bench, engine: str, source: Path, reads: Path) -> tuple[float, int]:
    """The CPU time, and the digest of the records."""
    folder = bench.scratch / "run"
    folder.mkdir()
    (folder / "sheet.csv").write_text(f"sample,fastq_1\ns,{reads}\n")
    size = f"{reads.stat().st_size // PARTS // 1024 + 1}K"
    settings = {"index": bench.index(JOB), "samples": "sheet.csv", "chunk_size": size}
    path = f"PATH={Path(bench.kerrata).resolve().parent}:{os.environ['PATH']}"
    launch = command(engine, source / "workflows", settings)
    _, cpu = run_with_cpu(["env", "--chdir", folder, path, *launch])
    records = digest(folder / "results/s.bam")
    shutil.rmtree(folder)
    return cpu, records


def main(bench: Bench, arguments: Namespace) -> None:
    reads, source = more_reads(bench, arguments.times), Path(__file__).resolve().parents[2]
    baseline = arguments.baseline.resolve()
    other = replace(bench, kerrata=str(baseline / "build/kerrata"), indexes=bench.data / "baseline")
    print_header("", "CPU seconds", "the baseline's", "ratio")
    digests = set()
    for engine in ("snakemake", "nextflow"):
        ours, records = measure(bench, engine, source, reads)
        theirs, _ = measure(other, engine, baseline, reads)
        digests.add(records)
        print_row([engine, f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.2f}"])
    if len(digests) > 1:
        raise BenchError("the engines' records differ")
