#!/usr/bin/env python3
"""Runs Bowtie 1 and kerrata on seeded command lines and inputs, and compares what they write."""

import shlex
import shutil
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from random import Random

from random_cases import EXHAUSTIVE, UNLIMITED, Case, random_case, random_contigs, reference_fasta
from records import (
    Difference,
    Hits,
    check_choices,
    check_every_hit,
    header_of,
    is_aligned,
    parse_hits,
    require_equal,
    without_false_copies,
)

CASES_A_REFERENCE = 20


@dataclass
class Outcome:
    status: int
    output: str
    summary: list[str]
    files: dict[str, bytes]


def run(words: list[str], folder: Path, standard_input: bytes = b"") -> Outcome:
    """Runs in a new folder, which keeps the command line too."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    done = subprocess.run(words, cwd=folder, input=standard_input, capture_output=True, timeout=600)
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    (folder / "command").write_text(shlex.join(words) + "\n")
    lines = done.stderr.decode().splitlines()
    summary = [line for line in lines if line.startswith(("# ", "Reported ", "No alignments"))]
    return Outcome(done.returncode, done.stdout.decode(), summary, files)


class Reference:
    """Indexed by both programs."""

    def __init__(self, kerrata: str, number: int, folder: Path) -> None:
        rng = Random(f"reference {number}")
        self.kerrata, self.number, self.folder = kerrata, number, folder
        self.contigs = random_contigs(rng)
        self.theirs, self.ours = str(folder / f"theirs{number}"), str(folder / f"ours{number}")
        fasta = folder / "reference.fa"
        fasta.write_text(reference_fasta(rng, self.contigs))
        shape = ["-t", str(rng.randint(3, 5)), *rng.choice([[], ["-o", "2"], ["--large-index"]])]
        for build, base in ([], self.theirs), ([kerrata], self.ours):
            words = [*build, "bowtie-build", "-q", *shape, str(fasta), base]
            subprocess.run(words, check=True, stdout=subprocess.DEVNULL)
        self.inspect_options = rng.choice([[], ["-a", "17"], ["-n"], ["-s"]])

    def compare_inspection(self) -> None:
        def lines(program: list[str], base: str) -> list[str]:
            words = [*program, "bowtie-inspect", *self.inspect_options, base]
            text = run(words, self.folder / "inspect").output
            return [line for line in text.splitlines() if not line.startswith(("SA-", "FTab-"))]

        for base in self.theirs, self.ours:
            require_equal("bowtie-inspect", lines([], self.theirs), lines([self.kerrata], base))

    def align_both(self, rng: Random, case: Case, report: list[str]) -> tuple[Outcome, Outcome]:
        words = [*case.inputs, *case.search, *report, *case.style, *EXHAUSTIVE]
        kerrata = [self.kerrata, "bowtie", "-p", str(rng.randint(1, 3))]
        index = rng.choice([self.theirs, self.ours])
        folder = self.folder / ("every_hit" if report == ["-a"] else "case")
        theirs = run(["bowtie", "-x", self.theirs, *words], folder / "bowtie", case.standard_input)
        ours = run([*kerrata, "-x", index, *words], folder / "kerrata", case.standard_input)
        if "--suppress" not in case.style:
            theirs.output = without_false_copies(case, theirs.output, self.contigs)
        return theirs, ours

    def compare_alignment(self, rng: Random, case: Case) -> str:
        """Returns how far the two could be compared."""
        theirs, ours = self.align_both(rng, case, case.report + case.side_files)
        require_equal("the exit status", theirs.status, ours.status)
        if theirs.status != 0:
            return "were refused by both"
        require_equal("the header", header_of(theirs.output), header_of(ours.output))
        if "--suppress" in case.style:
            require_equal("the lines", *(sorted(one.output.splitlines()) for one in (theirs, ours)))
        else:
            both = (theirs, ours) if case.report == ["-a"] else self.align_both(rng, case, ["-a"])
            found, valid = (parse_hits(case, one.output) for one in both)
            check_every_hit(case, found, valid)
            check_choices(case, valid, parse_hits(case, ours.output), ours.summary)
            try:
                check_choices(case, valid, parse_hits(case, theirs.output), theirs.summary)
            except Difference as difference:
                if bowtie_may_miss_pairs(case, found, valid):
                    return "had pairs that Bowtie missed, and followed the rules"
                raise Difference(f"in Bowtie's output: {difference}") from None
        require_equal("the summary", theirs.summary, ours.summary)
        require_equal("the side files", theirs.files, ours.files)
        return "agreed in records, summary and side files"


def bowtie_may_miss_pairs(case: Case, found: Hits, valid: Hits) -> bool:
    """It did for -a, or it cuts its search short for a limit or for the best."""
    counts = [
        sum(is_aligned(hit) for some in hits.values() for hit in some) for hits in (found, valid)
    ]
    return case.pairs and (counts[0] < counts[1] or case.limit < UNLIMITED or case.best)


def compare_cases(kerrata: str, seeds: range, folder: Path) -> Counter[str]:
    reference = None
    results: Counter[str] = Counter()
    for seed in seeds:
        words = []
        try:
            if reference is None or reference.number != seed // CASES_A_REFERENCE:
                reference = Reference(kerrata, seed // CASES_A_REFERENCE, folder)
                reference.compare_inspection()
            rng = Random(seed)
            case = random_case(rng, reference.contigs, folder)
            words = [word[-20:] for word in case.inputs + case.search + case.report + case.style]
            results[reference.compare_alignment(rng, case)] += 1
        except Difference as difference:
            results["DIFFERED"] += 1
            print(f"seed {seed}: {shlex.join(words)}: {difference}", flush=True)
    return results


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("kerrata", type=Path, help="the program")
    parser.add_argument("--first", type=int, default=0, help="the first seed (%(default)s)")
    parser.add_argument("--cases", type=int, default=120, help="how many (%(default)s)")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the last one's files")
    arguments = parser.parse_args()
    if "kerrata" in subprocess.check_output(["bowtie", "--version"], text=True):
        sys.exit("the bowtie on PATH must be Bowtie's own")
    seeds = range(arguments.first, arguments.first + arguments.cases)
    with tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.keep or Path(scratch)).resolve()
        folder.mkdir(exist_ok=True)
        results = compare_cases(str(arguments.kerrata.resolve()), seeds, folder)
    for result, count in results.most_common():
        print(f"{count:6} {result}")
    sys.exit("DIFFERED" in results)


if __name__ == "__main__":
    main()
