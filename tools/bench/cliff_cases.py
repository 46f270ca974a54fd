"""Synthetic references in two sizes, with reads whose output does not grow with the copies."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sequences import mutate, random_dna, reverse_complement

Contigs = Sequence[str]
Mates = tuple[str, ...]
# Draws a read, a pair or a pattern, given the smaller reference.
Draw = Callable[[random.Random, Contigs], Mates]


def satellite(unit: str | int) -> Callable[[random.Random], Contigs]:
    """One array with 1% of its bases changed. A number stands for a random unit that long."""

    def make(rng: random.Random) -> Contigs:
        bases = unit if isinstance(unit, str) else random_dna(rng, unit)
        return [mutate(rng, (bases * 500_000)[:500_000], 5000)]

    return make


def alleles(rng: random.Random) -> Contigs:
    gene = random_dna(rng, 400)
    return [mutate(rng, gene, 2) for _ in range(10_000)]


def dispersed(rng: random.Random) -> Contigs:
    """Equal copies on either strand, with other bases between them."""
    element = random_dna(rng, 400)
    strands = (element, reverse_complement(element))
    return ["".join(rng.choice(strands) + random_dna(rng, 100) for _ in range(10_000))]


def runs_of(unit: str) -> Callable[[random.Random], Contigs]:
    def make(rng: random.Random) -> Contigs:
        runs = ((unit * 60)[: rng.randint(15, 60)] for _ in range(10_000))
        return ["".join(random_dna(rng, 60) + run for run in runs)]

    return make


# The larger of each. The smaller is its first tenth.
REFERENCES: dict[str, Callable[[random.Random], Contigs]] = {
    "satellite": satellite("AATGG"),
    "alpha": satellite(171),
    "alleles": alleles,
    "dispersed": dispersed,
    "random": lambda rng: [random_dna(rng, 1_000_000)],
    "poly-a": runs_of("A"),
    "poly-ac": runs_of("AC"),
}


def first_tenth(contigs: Contigs) -> Contigs:
    if len(contigs) > 1:
        return contigs[: len(contigs) // 10]
    return [contigs[0][: len(contigs[0]) // 10]]


def improper(rng: random.Random, contigs: Contigs) -> Mates:
    """The two ends of a fragment, both from the forward strand."""
    contig = rng.choice(contigs)
    start = rng.randint(0, len(contig) - 350)
    return contig[start : start + 100], contig[start + 250 : start + 350]


def proper(rng: random.Random, contigs: Contigs) -> Mates:
    first, second = improper(rng, contigs)
    return first, reverse_complement(second)


def single(rng: random.Random, contigs: Contigs) -> Mates:
    return (mutate(rng, improper(rng, contigs)[0], rng.randint(0, 2)),)


def half_foreign(rng: random.Random, contigs: Contigs) -> Mates:
    return improper(rng, contigs)[0], random_dna(rng, 100)


def of_lengths(*lengths: int) -> Draw:
    return lambda rng, _: tuple(random_dna(rng, length) for length in lengths)


def repeat_of(unit: str) -> Draw:
    return lambda rng, _: (mutate(rng, (unit * 100)[:100], 1),)


def always(*mates: str) -> Draw:
    return lambda rng, _: mates


@dataclass(frozen=True)
class Cliff:
    reference: str
    reads: str
    draw: Draw
    options: str = ""
    command: str = "align"


FOUR = always("ACGT", "GGCA")
CLIFFS = {
    "satellite": Cliff("satellite", "pairs", proper),
    "satellite-improper": Cliff("satellite", "improper pairs", improper),
    "satellite-single": Cliff("satellite", "reads", single),
    "alpha": Cliff("alpha", "pairs", proper),
    "alpha-improper": Cliff("alpha", "improper pairs", improper),
    "alleles": Cliff("alleles", "improper pairs", improper),
    "alleles-proper": Cliff("alleles", "pairs", proper),
    "alleles-single": Cliff("alleles", "reads", single),
    "alleles-foreign": Cliff("alleles", "pairs with one foreign mate", half_foreign),
    "dispersed": Cliff("dispersed", "pairs", proper),
    "dispersed-drop": Cliff("dispersed", "pairs", proper, "--report all --drop-above 10"),
    "short-drop": Cliff("random", "mates of 5 bases", of_lengths(5, 5), "--drop-above 100"),
    "short-insert": Cliff(
        "random", "mates of 5 bases", of_lengths(5, 5), "--min-insert 200 --max-insert 210"
    ),
    "four-drop": Cliff("random", "mates of 4 bases", FOUR, "--report all --drop-above 1"),
    "four-most": Cliff("random", "mates of 4 bases", FOUR, "--report all --max-hits 2"),
    "short-single": Cliff("random", "reads of 6 bases", of_lengths(6), "--report all --max-hits 2"),
    "wildcards": Cliff("random", "1,000 N", always("N" * 1000), "--count", "search"),
    "wildcards-some": Cliff("random", "AC and 20 N", always("AC" + "N" * 20), "--count", "search"),
    "poly-a": Cliff("poly-a", "(A)n with one change", repeat_of("A"), "-k 4"),
    "poly-a-6": Cliff("poly-a", "(A)n with one change", repeat_of("A"), "-k 6"),
    "poly-ac": Cliff("poly-ac", "(AC)n with one change", repeat_of("AC"), "-k 5"),
}
