"""Time, peak memory, size and peak scratch of index builds, and builds of hard texts."""

import random
import re
import shutil
import subprocess
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import peers
from harness import Bench, BenchError, Command, Job
from report import mebibytes, print_header, print_row
from sequences import fasta, produce, random_dna
from workloads import A


def changed(rng: random.Random, text: str, share: float) -> str:
    letters = list(text)
    for _ in range(round(share * len(text))):
        letters[rng.randrange(len(text))] = rng.choice("ACGT")
    return "".join(letters)


def copies(rng: random.Random, count: int, length: int, share: float) -> list[str]:
    original = random_dna(rng, length)
    return [changed(rng, original, share) for _ in range(count)]


HARD_TEXTS: dict[str, Callable[[random.Random, int], Iterable[str]]] = {
    "random": lambda rng, n: [random_dna(rng, n)],
    "all_A": lambda rng, n: ["A" * n],
    "tandem_5": lambda rng, n: ["AATGG" * (n // 5)],
    "tandem_171": lambda rng, n: [random_dna(rng, 171) * (n // 171)],
    "two_copies": lambda rng, n: [random_dna(rng, n // 2)] * 2,
    "thousand_copies": lambda rng, n: copies(rng, 1000, n // 1000, 0),
    "hundred_strains": lambda rng, n: copies(rng, 100, n // 100, 0.001),
    "changed_A": lambda rng, n: [changed(rng, "A" * n, 0.02)],
    "changed_tandem_5": lambda rng, n: [changed(rng, "AATGG" * (n // 5), 0.02)],
    "changed_tandem_20": lambda rng, n: [changed(rng, random_dna(rng, 20) * (n // 20), 0.02)],
    "changed_tandem_171": lambda rng, n: [changed(rng, random_dna(rng, 171) * (n // 171), 0.02)],
    "family_of_300": lambda rng, n: ["".join(copies(rng, n // 300, 300, 0.13))],
    "contigs_of_20": lambda rng, n: (random_dna(rng, 20) for _ in range(n // 20)),
}


@dataclass
class Usage:
    seconds: float
    cpu_seconds: float
    memory: int
    scratch: int


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--only", nargs="*", default=["chrX.fa:256M", "x10.fa:512M"], metavar="REFERENCE:MEMORY")
    add("--hard", type=int, default=0, metavar="BASES", help="add hard texts this long, in 256M")
    add("--time-peers", action="store_true", help="time the peers' builds of the first reference")
    parser.epilog = "kerrata's own account of each build, stage by stage, goes to standard error."


def scratch_bytes(timer: int, folder: Path) -> int:
    """Counts the files in `folder`, and those unlinked from it that the timed process holds."""
    sizes = {}
    with suppress(OSError):
        children = Path(f"/proc/{timer}/task/{timer}/children").read_text().split()
        for file in [
            *folder.rglob("*"),
            *(f for c in children for f in Path(f"/proc/{c}/fd").iterdir()),
        ]:
            with suppress(OSError):
                if file.resolve().is_relative_to(folder):
                    status = file.stat()
                    sizes[status.st_ino] = 512 * status.st_blocks
    return sum(sizes.values())


def measure(bench: Bench, command: Command, folder: Path) -> Usage:
    figures = bench.scratch / "time"
    timed = ["time", "-f", "%e %U %S %M", "-o", figures, *command]
    scratch = 0
    with subprocess.Popen(list(map(str, timed)), stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            scratch = max(scratch, scratch_bytes(process.pid, folder))
            time.sleep(0.05)
    if process.returncode != 0:
        raise BenchError(f"{command[0]} failed")
    seconds, user, system, kibibytes = figures.read_text().split()
    return Usage(float(seconds), float(user) + float(system), 1024 * int(kibibytes), scratch)


def count_bases(reference: Path) -> int:
    with reference.open("rb") as file:
        return sum(len(line) - 1 for line in file if not line.startswith(b">"))


def print_build(name: str, program: str, bases: int, usage: Usage, size: int, *more: str) -> None:
    times = [f"{usage.seconds:.1f} s", f"{1e9 * usage.seconds / bases:.0f}"]
    times.append(f"{usage.cpu_seconds:.1f} s")
    print_row([name, program, *times, mebibytes(usage.memory), f"{size / bases:.2f}", *more])


def measure_afresh(bench: Bench, job: Job, folder: Path) -> Usage:
    shutil.rmtree(bench.index_path(job), ignore_errors=True)
    return measure(bench, bench.index_command(job), folder)


def build(bench: Bench, reference: str, memory: str, folder: Path) -> None:
    """The index replaces the cached one, which is the same for any budget."""
    job = replace(
        A, reference=reference, index_options=("--memory", memory, "--tmp-dir", str(folder))
    )
    shutil.rmtree(bench.index_path(job), ignore_errors=True)
    planned = bench.output([*bench.index_command(job), "--dry-run"])
    forecast = re.search(r"peak scratch: about (.*)", planned)
    if not forecast:
        raise BenchError(f"--dry-run names no scratch size:\n{planned}")
    usages = [measure_afresh(bench, job, folder) for _ in range(bench.runs)]
    usage = min(usages, key=lambda one: one.cpu_seconds)
    size = sum(bench.stage_bytes(bench.index_path(job)).values())
    bases = count_bases(bench.file(reference))
    program = f"kerrata, --memory {memory}"
    print_build(
        Path(reference).stem, program, bases, usage, size, mebibytes(usage.scratch), forecast[1]
    )


def build_peers(bench: Bench, reference: Path, folder: Path) -> None:
    for peer in peers.available(bench, peers.EXACT):
        usage = measure(bench, peer.build_command(reference, folder / peer.program), folder)
        size = sum(file.stat().st_size for file in folder.glob(f"{peer.program}.*"))
        print_build(reference.stem, peer.title, count_bases(reference), usage, size, "", "")


def main(bench: Bench, arguments: Namespace) -> None:
    wanted = [tuple(entry.rsplit(":", 1)) for entry in arguments.only]
    for kind, make in HARD_TEXTS.items() if arguments.hard else ():
        name = f"hard/{kind}_{arguments.hard}.fa"
        produce(bench.data / name, fasta(make(random.Random(1), arguments.hard)))
        wanted.append((name, "256M"))
    titles = ["time", "ns a base", "CPU", "peak memory", "index, bytes a base", "peak scratch"]
    print_header("reference", "program", *titles, "scratch by --dry-run")
    with TemporaryDirectory(dir=bench.data) as folder:
        for number, (reference, memory) in enumerate(wanted):
            build(bench, reference, memory, Path(folder))
            if number == 0 and arguments.time_peers:
                with TemporaryDirectory(dir=bench.data) as other:
                    build_peers(bench, bench.file(reference), Path(other))
