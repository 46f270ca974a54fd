"""Guides with 3 differences, one of them perhaps a bulge: kerrata search against Sassy.

Sassy is used if Python can import it (PyPI's sassy-rs).
"""

import importlib
import importlib.util
import time
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Iterable

from harness import Bench, BenchError, Command, Job
from report import print_header, print_row
from sequences import read_fasta

K = 3
Site = tuple[int, str, int, int]  # guide, strand, start, end


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--sample", type=int, default=32, help="guides that Sassy is timed on")


def without_partner(sites: Iterable[Site], others: Iterable[Site]) -> list[Site]:
    """The programs choose different alignments of one site, so any overlap will do."""
    near = defaultdict(list)
    for guide, strand, start, end in others:
        near[guide, strand, start // 64].append((start, end))
    return [
        (guide, strand, start, end)
        for guide, strand, start, end in sites
        if not any(
            begin < end and start < stop
            for block in range(start // 64 - 1, start // 64 + 2)
            for begin, stop in near[guide, strand, block]
        )
    ]


def main(bench: Bench, arguments: Namespace) -> None:
    guide_file = bench.file("guides.fa")
    guides = [guide.encode() for guide in read_fasta(guide_file).values()]
    search: Command = [bench.kerrata, "search", bench.index(Job("chrX.fa", (), 20, K)), "-k", K]
    search = [*search, "--indels", "-t", 2, "--quiet"]
    ours = bench.fastest([*search, "--max-indels", 1, "-f", guide_file])
    print_header("program", f"{len(guides):,} guides", "ratio")
    print_row(["kerrata", f"{ours:.2f} s", ""])
    if importlib.util.find_spec("sassy") is None:
        return

    sample = guides[: arguments.sample]
    text = next(iter(read_fasta(bench.file("chrX.fa")).values())).encode().replace(b"N", b"X")
    searcher = importlib.import_module("sassy").Searcher("iupac")
    seconds = []
    for mode in ("single", "batch_patterns"):
        start = time.perf_counter()
        matches = searcher.search_many(sample, [text], K, 2, mode)
        seconds.append((time.perf_counter() - start) * len(guides) / len(sample))
    theirs = min(seconds)
    print_row(
        ["Sassy", f"{theirs:.1f} s, extrapolated from {len(sample)}", f"{theirs / ours:.1f}×"]
    )

    # Sassy cannot limit the bulges, so the sites are compared with no limit.
    names = {guide.decode(): number for number, guide in enumerate(sample)}
    rows = map(str.split, bench.output([*search, *names]).splitlines())
    our_sites = [(names[row[3]], row[5], int(row[1]), int(row[2])) for row in rows]
    their_sites = [
        (one.pattern_idx, one.strand, one.text_start, one.text_end)
        for one in matches
        if b"X" not in text[one.text_start : one.text_end]
    ]
    only_ours, only_theirs = (
        without_partner(*both) for both in ((our_sites, their_sites), (their_sites, our_sites))
    )
    print(
        f"\nof {len(our_sites):,} sites, only ours: {len(only_ours)}; only its: {len(only_theirs)}"
    )
    if only_theirs:
        raise BenchError(f"a site is missed: {only_theirs[0]}")
