"""Theorem 1.1: bytes and query time of the full errata tree and of the compact one."""

import json
import random
import shutil
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass
from pydoc_data.topics import topics

from harness import Bench, Command, require_one, run
from report import print_header, print_row

PATTERN_LENGTH = 16
AMINO_ACIDS = (
    b"KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV*Y*YSSSS*CWCLFLF"  # by codon, AAA first
)


@dataclass(frozen=True)
class Text:
    name: str
    alphabet: str
    letters: bytes


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--sizes", nargs="+", type=int, default=[8_000, 32_000, 128_000])
    parser.add_argument("-k", nargs="+", type=int, default=[1, 2, 3])


def texts(bench: Bench, size: int) -> list[Text]:
    dna = b"".join(bench.file("ecoli.fa").read_bytes().splitlines()[1:])
    codes = [b"ACGT".index(base) for base in dna[: 4 * size]]
    codons = zip(codes[::3], codes[1::3], codes[2::3], strict=False)
    protein = bytes(AMINO_ACIDS[16 * a + 4 * b + c] for a, b, c in codons).replace(b"*", b"")
    english = " ".join(" ".join(topics.values()).split()).encode()
    return [
        Text("E. coli, 4 letters", "dna", dna[:size]),
        Text("translated, 20 letters", "protein", protein[:size]),
        Text("English", "bytes", english[:size]),
        Text("random, 256 letters", "bytes", random.Random(1).randbytes(size)),
    ]


def write_inputs(bench: Bench, text: Text, k: int, count: int) -> None:
    """Each pattern is a stretch of the text with up to k letters redrawn."""
    rng, raw = random.Random(2), text.alphabet == "bytes"
    (bench.scratch / "text").write_bytes(text.letters if raw else b">text\n" + text.letters)
    lines = []
    for _ in range(2000):
        start = rng.randrange(len(text.letters) - PATTERN_LENGTH)
        pattern = bytearray(text.letters[start : start + PATTERN_LENGTH])
        for offset in rng.sample(range(PATTERN_LENGTH), rng.randint(0, k)):
            pattern[offset] = rng.choice(text.letters)
        lines.append("".join(f"\\x{byte:02x}" for byte in pattern) if raw else pattern.decode())
    (bench.scratch / "patterns").write_text("\n".join(lines * (count // len(lines))))
    (bench.scratch / "one").write_text(lines[0])


def measure(bench: Bench, text: Text, k: int, compact: int) -> tuple[int, int, float, int]:
    """Returns the tree's bytes, its last level's, the seconds for all patterns, and their hits."""
    index = bench.scratch / "index"
    shutil.rmtree(index, ignore_errors=True)
    form = [f"--x-set=suffix_errata.{name}" for name in (f"levels={k}", f"compact={compact}")]
    tuning: Command = ["--alphabet", text.alphabet, "-k", k, "--index-size", "8G", *form]
    run([bench.kerrata, "index", bench.scratch / "text", "-o", index, *tuning])
    stages = json.loads(bench.output([bench.kerrata, "inspect", index, "--json"]))["stages"]
    tree = next(stage for stage in stages if stage["name"] == "suffix_errata")

    options: Command = ["-k", k, "--strand", "forward", "--count", "-t", 1, "--x-set=structure=3"]
    search = [bench.kerrata, "search", index, *options, "-f"]
    counts = bench.scratch / "counts"
    seconds = min(run([*search, bench.scratch / "patterns"], counts) for _ in range(bench.runs))
    hits = sum(int(line.split()[-1]) for line in counts.read_bytes().splitlines())
    seconds -= bench.fastest([*search, bench.scratch / "one"])
    return tree["bytes"], tree["facts"][f"level_{k}.bytes"], seconds, hits


def main(bench: Bench, arguments: Namespace) -> None:
    sizes = ["bytes a letter: full", "compact", "last level smaller by"]
    print_header("text", "letters", "k", *sizes, "µs a query: full", "compact", "ratio")
    for versions in zip(*(texts(bench, size) for size in arguments.sizes), strict=True):
        for text in versions:
            for k in arguments.k:
                count, size = 60_000 // k, len(text.letters)
                write_inputs(bench, text, k, count)
                totals, levels, times, hits = zip(
                    *(measure(bench, text, k, compact) for compact in (0, 1)), strict=True
                )
                require_one(set(hits), text.name)
                space = [f"{total / size:.0f}" for total in totals]
                space.append(f"{levels[0] / levels[1]:.1f}×")
                speed = [f"{1e6 * seconds / count:.1f}" for seconds in times]
                print_row(
                    [text.name, f"{size:,}", k, *space, *speed, f"{times[1] / times[0]:.1f}×"]
                )
