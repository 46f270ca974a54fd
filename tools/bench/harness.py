"""What every benchmark shares: a job, the settings, and running kerrata."""

import hashlib
import json
import resource
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Command = Sequence[str | int | Path]
Meter = Callable[[], float]  # runs a program once, and returns its reads a second


class BenchError(Exception):
    """Ends the benchmark with one message."""


@dataclass(frozen=True)
class Job:
    """Files are named from the data folder."""

    reference: str
    reads: tuple[str, ...]
    length: int
    k: int
    report: str = "all"
    threads: int = 2
    index_options: tuple[str, ...] = ()
    tuned: bool = False  # whether its index is built for its length and k, or with the defaults


def run(command: Command, out: Path = Path("/dev/null"), timeout: float | None = None) -> float:
    """Returns the wall time. Raises subprocess.TimeoutExpired."""
    words = [str(word) for word in command]
    with out.open("wb") as file:
        start = time.perf_counter()
        result = subprocess.run(words, stdout=file, stderr=subprocess.PIPE, timeout=timeout)
        seconds = time.perf_counter() - start
    if result.returncode != 0:
        raise BenchError(f"{shlex.join(words)} failed:\n{result.stderr.decode()[-2000:]}")
    return seconds


def run_with_cpu(command: Command) -> tuple[float, float]:
    """Returns the wall time and the CPU time."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    seconds = run(command)
    return seconds, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def require_one(hit_counts: set[int], what: str) -> None:
    if len(hit_counts) > 1:
        raise BenchError(f"{what}: the number of hits depends on the structure: {hit_counts}")


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@dataclass
class Bench:
    data: Path
    indexes: Path
    scratch: Path
    kerrata: str
    index_options: list[str]
    align_options: list[str]
    peers: list[str]
    runs: int
    peer_seconds: float
    rebuild: bool
    built: set[Path] = field(default_factory=set)

    def file(self, name: str) -> Path:
        path = self.data / name
        if not path.exists():
            raise BenchError(f"{path} is missing: run tools/bench/make_data.sh {self.data}")
        return path

    def output(self, command: Command) -> str:
        run(command, self.scratch / "output")
        return (self.scratch / "output").read_text()

    def fastest(self, command: Command, timeout: float | None = None) -> float:
        return min(run(command, timeout=timeout) for _ in range(self.runs))

    def best_rates(self, meters: Sequence[Meter]) -> list[float]:
        """The programs take turns, so that a slow spell of the machine does not fall on one."""
        rounds = [[meter() for meter in meters] for _ in range(self.runs)]
        return [max(rates) for rates in zip(*rounds, strict=True)]

    def least_cpu(self, command: Command) -> float:
        return min(run_with_cpu(command)[1] for _ in range(self.runs))

    def random_read_cost(self, size: int) -> float:
        """The nanoseconds of a prefetched read at random among `size` bytes."""
        source, program = Path(__file__).with_name("miss_cost.cpp"), self.scratch / "miss_cost"
        if not program.exists():
            run(["g++", "-O2", "-std=c++20", source, "-o", program])
        return min(float(self.output([program, size])) for _ in range(3))

    def index_path(self, job: Job) -> Path:
        name = Path(job.reference).stem + (f".k{job.k}.m{job.length}" if job.tuned else "")
        if self.index_options:
            name += "." + hashlib.sha1(shlex.join(self.index_options).encode()).hexdigest()[:8]
        self.indexes.mkdir(parents=True, exist_ok=True)
        return self.indexes / name

    def index_command(self, job: Job) -> Command:
        files: Command = [self.file(job.reference), "-o", self.index_path(job)]
        tuning: Command = ["-k", job.k, "--read-length", job.length] if job.tuned else []
        options = [*tuning, *job.index_options, *self.index_options]
        return [self.kerrata, "index", *files, "-t", job.threads, *options]

    def index(self, job: Job) -> Path:
        """Builds the job's index unless a usable one is cached."""
        path = self.index_path(job)
        if path not in self.built:
            opened = subprocess.run([self.kerrata, "inspect", path], capture_output=True)
            if self.rebuild or opened.returncode != 0:
                note(f"building {path}")
                shutil.rmtree(path, ignore_errors=True)
                run(self.index_command(job))
            self.built.add(path)
        return path

    def stage_bytes(self, index: Path) -> dict[str, int]:
        described = json.loads(self.output([self.kerrata, "inspect", index, "--json"]))
        return {stage["name"]: stage["bytes"] for stage in described["stages"]}

    def align_command(self, job: Job, reads: Sequence[Path] = (), k: int | None = None) -> Command:
        """`reads` and `k` stand in for the job's, on the job's index."""
        files = [self.index(job), *(reads or map(self.file, job.reads))]
        search: Command = [
            "-k",
            job.k if k is None else k,
            "--report",
            job.report,
            "-t",
            job.threads,
        ]
        return [self.kerrata, "align", *files, *search, "--quiet", *self.align_options]

    def metered(self, job: Job, variable: str, file: Path) -> Command:
        """The job's command for the program of metered/, with a file for one of its meters."""
        program = Path(self.kerrata).with_name("kerrata_metered")
        if not program.exists():
            raise BenchError(f"{program} is missing: cmake --build build --target {program.name}")
        return ["env", f"{variable}={file}", program, *self.align_command(job)[1:]]

    def time_with_stats(self, align: Command, timeout: float | None = None) -> tuple[float, Any]:
        stats = self.scratch / "stats.json"
        seconds = self.fastest([*align, "--stats", stats], timeout)
        return seconds, json.loads(stats.read_text())
