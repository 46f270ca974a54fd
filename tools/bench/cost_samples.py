"""Runs in which the steps that stages/costs.hpp prices can be counted.

Texts and reads are random, so a read has no hits and the counts follow from the sizes. Names in
lower case are costs that a run has, and the table does not.
"""

import json
import math
import random
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from fitting import Sample
from harness import Bench, BenchError, Command, run, run_with_cpu
from sequences import fasta, fastq, mutate, produce, random_dna

Costs = Mapping[str, float]
LETTERS = 4_000_000
SECONDS = 0.15  # that the searches of one run should take
ARRAY, SHORT, TREE, ANCHORS = (f"structure={number}" for number in (1, 2, 3, 4))


def switches(settings: Iterable[str]) -> list[str]:
    return [f"--x-set={setting}" for setting in settings]


def dna(length: int, count: int = 1, prefix: str = "") -> list[str]:
    rng = random.Random(length * count)
    return [prefix + random_dna(rng, length - len(prefix)) for _ in range(count)]


def index_of(bench: Bench, contigs: Iterable[str], *settings: str) -> Path:
    reference, index = bench.scratch / "text.fa", bench.scratch / "index"
    reference.write_text("".join(fasta(contigs)))
    shutil.rmtree(index, ignore_errors=True)
    run([bench.kerrata, "index", reference, "-o", index, "--index-size=4G", *switches(settings)])
    return index


def describe(bench: Bench, index: Path) -> dict[str, Any]:
    stages = json.loads(bench.output([bench.kerrata, "inspect", index, "--json"]))["stages"]
    return {stage["name"]: stage for stage in stages}


def time_reads(
    bench: Bench, index: Path, pool: Sequence[str], k: int, *settings: str
) -> tuple[float, float]:
    """A search's nanoseconds and entries examined. Reads that are trimmed away give the rest."""
    reads, stats = bench.scratch / "reads.fq", bench.scratch / "stats.json"
    align: Command = [bench.kerrata, "align", index, reads, "-k", k, "--report=all", "-t1"]
    align = [*align, "--no-unaligned", *switches(settings)]
    count = 10
    while True:
        reads.write_text("".join(fastq(pool[i % len(pool)] for i in range(count))))
        idle = bench.least_cpu([*align, "--trim5=1000"])
        seconds = bench.least_cpu([*align, "--stats", stats]) - idle
        if seconds > SECONDS / 2:
            return 1e9 * seconds / count, json.loads(stats.read_text())["entries_examined"]["mean"]
        if count > 5_000_000:
            raise BenchError(f"searches with {settings} take no time")
        count = int(count * min(30, SECONDS / max(seconds, 1e-3)))


def variants(letters: int, most: int) -> int:
    return sum(math.comb(letters, changes) * 3**changes for changes in range(most + 1))


def read_cost(costs: Costs, size: float) -> float:
    return costs[f"kRandomRead[{sum(size >= bound for bound in (1e6, 3e7, 1e9))}]"]


def random_reads(bench: Bench, _costs: Costs) -> Iterator[Sample]:
    for number, size in enumerate((1 << 19, 1 << 24, 1 << 29, 1 << 31)):
        yield Sample(bench.random_read_cost(size), {f"kRandomRead[{number}]": 1})


def suffix_array(bench: Bench, costs: Costs) -> Iterator[Sample]:
    pool = dna(64, 100_000)
    plain = (ARRAY, "scan=0", "search_worth=1000000")
    for letters in (8, 10, 11):
        settings = (f"suffix_array.directory_letters={letters}", "context=0", "anchors=0")
        index, size = index_of(bench, dna(LETTERS), *settings), LETTERS / 4**letters
        for pieces, budget in ((1, 0), (4, 0), (1, 1), (2, 1), (1, 2)):
            k = pieces * (budget + 1) - 1
            time, _ = time_reads(bench, index, pool, k, *plain, f"pieces={pieces}")
            lookups = 2 * pieces * variants(letters, budget)
            visits, candidates = lookups * -math.expm1(-size), lookups * size
            counts = {"kArrayLookup": lookups, "kArrayVisit": visits, "kArrayCandidate": candidates}
            arrays = (4 * 4**letters, 4 * LETTERS, LETTERS / 4)
            reads = zip(counts.values(), arrays, strict=True)
            known = sum(count * read_cost(costs, size) for count, size in reads)
            yield Sample(time, {"kArrayPiece": 2 * pieces, **counts}, known)


def context_and_scan(bench: Bench, _costs: Costs) -> Iterator[Sample]:
    pool = dna(64, 100_000)
    for letters in (5, 6, 7):
        settings = (f"suffix_array.directory_letters={letters}", "context.bits=32", "anchors=0")
        index = index_of(bench, dna(LETTERS), *settings)
        time, _ = time_reads(
            bench, index, pool, 1, ARRAY, "scan=0", "search_worth=1000000", "pieces=2"
        )
        yield Sample(time, {"kContextEntry": 4 * LETTERS / 4**letters, "read": 1})
    for k in (1, 4):
        time, _ = time_reads(bench, index, pool, k, ARRAY, "scan=1")
        yield Sample(time, {"kScannedLetter": 2 * LETTERS * (2 * k + 14)})


def short_index(bench: Bench, contigs: Sequence[str], *settings: str) -> Path:
    """Each contig is one suffix, and a read is one piece."""
    fixed = (f"shortest={len(contigs[0])}", "pieces=1", "group=1")
    return index_of(bench, contigs, *(f"short.{setting}" for setting in (*fixed, *settings)))


def short_lists(bench: Bench, _costs: Costs) -> Iterator[Sample]:
    pool = dna(24, 100_000)
    for count, longest in ((8200, 16), (8000, 16), (8000, 5), (530_000, 16), (500_000, 8)):
        index = short_index(bench, dna(24, count), "changes=0", f"longest={longest}")
        depth = min(count.bit_length() // 2, longest)
        size = count / 4**depth
        doublings = math.log2(1 + describe(bench, index)["short"]["bytes"] / 2**20)
        for k in (0, 1, 2):
            time, _ = time_reads(bench, index, pool, k, SHORT, "short.allowance=1000000")
            probes = 2 * variants(depth, k)
            counts = {"kShortProbe": probes, "kShortBucket": probes * -math.expm1(-size)}
            counts["kShortEntry"] = probes * size
            misses = doublings * sum(counts.values())
            yield Sample(time, {"kShortStrand": 2, "read": 1, **counts, "kShortMiss": misses})


def short_searches(bench: Bench, _costs: Costs) -> Iterator[Sample]:
    """With a common prefix the directory tells nothing, and binary searches do the work."""
    prefix = dna(10)[0]
    for count in (100, 2000, 40_000):
        index = short_index(bench, dna(24, count, prefix), "changes=0", "longest=24")
        time, steps = time_reads(bench, index, dna(24, 100_000, prefix), 0, SHORT)
        yield Sample(time, {"kShortCompare": steps, "read": 1})
    for sampling in (8, 32):
        index = short_index(bench, dna(16, 4000), "changes=1", "longest=16", f"sampling={sampling}")
        time, steps = time_reads(
            bench, index, dna(16, 100_000), 2, SHORT, "short.allowance=1000000"
        )
        yield Sample(time, {"kShortCompare": steps, "kShortDecode": steps})


def anchors(bench: Bench, _costs: Costs) -> Iterator[Sample]:
    index, pool = index_of(bench, dna(LETTERS)), dna(200, 100_000)
    for k in range(6):
        time, _ = time_reads(bench, index, pool, k, ANCHORS)
        yield Sample(time, {"kAnchorRead": 1, "kAnchorSeed": k + 1})


def suffix_tree(bench: Bench, _costs: Costs) -> Iterator[Sample]:
    letters, pool = 100_000, dna(16, 100_000)
    index = index_of(bench, dna(letters), "suffix_errata.levels=2", "suffix_errata.compact=0")
    height = math.log(
        2 + letters / describe(bench, index)["suffix_errata"]["facts"]["leaf_size"], 4
    )
    for k in (0, 1, 2):
        visits = math.prod(1 + 3 * (height - i) / (i + 1) for i in range(k))
        yield Sample(time_reads(bench, index, pool, k, TREE)[0], {"kTreeVisit": 2 * (1 + visits)})


def kangaroo(bench: Bench, _costs: Costs) -> Iterator[Sample]:
    """In nanoseconds. A pattern has a hit in each copy of a tandem repeat, or one in plain text."""
    rng, window, path = random.Random(1), 258, bench.scratch / "patterns.fa"

    def per_hit(index: Path, text: str, length: int, count: int, k: int, jumps: int) -> float:
        starts = (rng.randrange(len(text) - length) for _ in range(count))
        path.write_text("".join(fasta(mutate(rng, text[i : i + length], k) for i in starts)))
        search: Command = [bench.kerrata, "search", index, "-f", path, "-k", k, "--count", "-t1"]
        search = [*search, *switches((ARRAY, f"kangaroo={jumps}"))]
        hits = sum(int(line.split()[-1]) for line in bench.output(search).splitlines())
        return 1e9 * bench.least_cpu(search) / hits

    text = dna(171)[0] * 3500
    index = index_of(bench, [text], f"lce.window={window}")
    for length in (4000, 16_000, 64_000):
        yield Sample(per_hit(index, text, length, 40, 3, 0), {"word": length / 32, "hit": 1})
    for k in (1, 3, 7):
        counts = {"kJumpWords": k + 1, "word": (k + 1) * 3 * window / 32, "hit": 1}
        yield Sample(per_hit(index, text, 16_000, 60, k, 1), counts)
    text = dna(LETTERS)[0]
    index = index_of(bench, [text], f"lce.window={window}")
    for k, jumps in ((3, 0), (3, 1), (7, 0), (7, 1)):
        counts = {"kStretchWords": jumps * (k + 1), "pattern": 1, "piece": k + 1}
        yield Sample(per_hit(index, text, 1000, 10_000, k, jumps), counts)


def stage_times(bench: Bench, reference: Path, *settings: str) -> dict[str, Any]:
    """Each stage's description and nanoseconds: a build that stops after it, less one more."""
    index = bench.scratch / "index"
    build: Command = [
        bench.kerrata,
        "index",
        reference,
        "-o",
        index,
        "-t1",
        "--index-size=4G",
        *switches(settings),
    ]
    shutil.rmtree(index, ignore_errors=True)
    run(build)
    stages = describe(bench, index)
    shutil.rmtree(index)
    for name, stage in stages.items():
        first, again = (run_with_cpu([*build, "--until", name])[1] for _ in range(2))
        stage["time"] = 1e9 * max(first - again, 1e-4)
    return stages


def builds(bench: Bench, _costs: Costs) -> Iterator[Sample]:
    stages = stage_times(bench, bench.file("pfal.fa"), "context.bits=16", "lce.window=258")
    letters, trees = stages["text"]["facts"]["letters"], stages["errata"]["bytes"]
    suffixes = stages["suffix_array"]["entries"]
    small = produce(bench.scratch / "small.fa", fasta(dna(100_000)))
    more = stage_times(
        bench, small, "suffix_errata.levels=2", "short.changes=1", "short.longest=12"
    )
    stages |= {name: more[name] for name in ("short", "suffix_errata")}
    for stage, cost, count in (
        ("runs", "RunsLetter", letters * stages["runs"]["facts"]["max_period"]),
        ("suffix_array", "ArrayLetter", suffixes + 0.1 * (letters - suffixes)),
        ("context", "ContextLetter", suffixes),
        ("lce", "LceLetter", letters),
        ("anchors", "AnchorEntry", stages["anchors"]["entries"]),
        ("periodic", "PeriodicEntry", stages["periodic"]["entries"]),
        ("short", "ShortEntry", stages["short"]["entries"]),
        ("errata", "ErrataByte", trees),
        ("grid", "GridByte", trees),
        ("suffix_errata", "SuffixErrataByte", stages["suffix_errata"]["bytes"]),
    ):
        yield Sample(stages[stage]["time"], {f"kBuild{cost}": count})
