"""Off-targets of CRISPR guides: kerrata search against seqkit locate."""

import shutil
from argparse import ArgumentParser, Namespace
from pathlib import Path

from harness import Bench, BenchError, Command, Job, run
from peers import Hits, compare
from report import print_header, print_row
from sequences import read_fasta

K = 3


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--reference", default="chrX.fa")
    parser.add_argument("--guides", default="guides.fa")


def bed_sites(bed: Path) -> list[tuple[str, int, int, str, str]]:
    rows = (line.split("\t") for line in bed.read_text().splitlines())
    return [(row[0], int(row[1]), int(row[2]), row[3], row[5]) for row in rows]


def with_pam(bed: Path, genome: dict[str, str]) -> Hits:
    """Keeps the sites before NGG that cover only A, C, G and T, and extends them over the PAM."""
    kept: Hits = set()
    for contig, start, end, guide, strand in bed_sites(bed):
        start, end = (start, end + 3) if strand == "+" else (start - 3, end)
        site = genome[contig][max(start, 0) : end]
        has_pam = site.endswith("GG") if strand == "+" else site.startswith("CC")
        if has_pam and len(site) == end - start and set(site) <= set("ACGT"):
            kept.add((contig, start, end, guide, strand))
    return kept


def main(bench: Bench, arguments: Namespace) -> None:
    reference, guide_file = bench.file(arguments.reference), bench.file(arguments.guides)
    guides = read_fasta(guide_file)
    index = bench.index(Job(arguments.reference, (), 20, K, tuned=True))
    search: Command = [bench.kerrata, "search", index, "-k", K, "--pam", "NGG", "-t", 2, "--quiet"]
    our_bed = bench.scratch / "ours.bed"
    run([*search, "-f", guide_file], our_bed)
    ours = bench.fastest([*search, "-f", guide_file])
    our_first = bench.fastest([*search, next(iter(guides.values()))])
    print_header("program", "one guide", f"{len(guides):,} guides", "ratio", "sites")
    sites = bed_sites(our_bed)
    print_row(["kerrata", f"{1000 * our_first:.0f} ms", f"{ours:.2f} s", "", f"{len(sites):,}"])
    if "seqkit" not in bench.peers or not shutil.which("seqkit"):
        return

    their_bed, some = bench.scratch / "theirs.bed", bench.scratch / "some.fa"

    def locate(names: list[str]) -> float:
        some.write_text("".join(f">{name}\n{guides[name]}\n" for name in names))
        return run(
            ["seqkit", "locate", "-j", 2, "-m", K, "--bed", "-f", some, reference], their_bed
        )

    first, theirs = locate(list(guides)[:1]), locate(list(guides))
    our_sites: Hits = set(sites)
    their_sites = with_pam(their_bed, read_fasta(reference))
    times = [f"{first:.1f} s", f"{theirs:,.0f} s", f"{theirs / ours:,.0f}×"]
    print_row(["seqkit locate", *times, compare(our_sites, their_sites)])
    if our_sites != their_sites:
        raise BenchError(f"the sites differ, as in {(our_sites ^ their_sites).pop()}")
