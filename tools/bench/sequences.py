"""Reading, sampling and inventing DNA."""

import random
from collections.abc import Iterable
from functools import cache
from itertools import islice
from pathlib import Path

BYTE_TO_BASE = b"ACGT" * 64


def random_dna(rng: random.Random, length: int) -> str:
    return rng.randbytes(length).translate(BYTE_TO_BASE).decode()


def mutate(rng: random.Random, bases: str, changes: int) -> str:
    letters = list(bases)
    for i in rng.sample(range(len(letters)), changes):
        letters[i] = rng.choice("ACGT".replace(letters[i], ""))
    return "".join(letters)


def reverse_complement(bases: str) -> str:
    return bases.translate(str.maketrans("ACGT", "TGCA"))[::-1]


def read_fasta(path: Path) -> dict[str, str]:
    records = (record.partition("\n") for record in path.read_text()[1:].split("\n>"))
    return {title.split()[0]: lines.replace("\n", "").upper() for title, _, lines in records}


def fasta(sequences: Iterable[str]) -> Iterable[str]:
    return (f">s{i}\n{bases}\n" for i, bases in enumerate(sequences))


def fastq(sequences: Iterable[str]) -> Iterable[str]:
    return (f"@r{i}\n{bases}\n+\n{'I' * len(bases)}\n" for i, bases in enumerate(sequences))


def produce(path: Path, lines: Iterable[str]) -> Path:
    """Writes the file unless it is there. Pass a generator, so that nothing is made in vain."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        part = path.with_suffix(".part")
        with part.open("w") as out:
            out.writelines(lines)
        part.rename(path)
    return path


@cache
def count_reads(path: Path) -> int:
    with path.open("rb") as file:
        return sum(block.count(b"\n") for block in iter(lambda: file.read(1 << 22), b"")) // 4


def sample_reads(path: Path, wanted: int, out: Path) -> int:
    """Copies every n-th read, for at least `wanted` if there are that many. Returns how many."""
    total = count_reads(path)
    step = max(total // wanted, 1)
    with path.open("rb") as file, out.open("wb") as sample:
        for record in islice(zip(file, file, file, file, strict=True), 0, None, step):
            sample.writelines(record)
            if wanted == 1:
                return 1
    return -(-total // step)
