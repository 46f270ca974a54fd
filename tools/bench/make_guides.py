"""Prints CRISPR guides, or the reads of a screen with them. The output is the same on every run.

make_guides.py pick GENOME.fa COUNT       distinct 20-base guides that stand before NGG
make_guides.py screen LIBRARY.fa COUNT    reads of a library, trimmed to the guide
"""

import random
import re
import sys
from itertools import accumulate
from pathlib import Path

from sequences import mutate, random_dna, read_fasta

LENGTH = 20
STRANGERS = 0.08  # of the reads come from no guide
# Reads with 0, 1, 2 and 3 wrong bases: about 0.7% of all bases, from synthesis and sequencing.
ERROR_WEIGHTS = (0.88, 0.10, 0.015, 0.005)


def pick(genome: str, count: int) -> None:
    rng = random.Random(count)
    site = re.compile(f"([ACGT]{{{LENGTH}}})[ACGT]GG")
    guides: dict[str, None] = {}
    while len(guides) < count:
        start = rng.randrange(len(genome))
        if found := site.search(genome, start, start + 200):
            guides[found[1]] = None
    sys.stdout.writelines(f">guide{i}\n{guide}\n" for i, guide in enumerate(guides))


def screen(guides: list[str], count: int) -> None:
    rng = random.Random(count)
    abundance = list(accumulate(rng.lognormvariate(0, 1) for _ in guides))
    sources = rng.choices(guides, cum_weights=abundance, k=count)
    errors = rng.choices(range(len(ERROR_WEIGHTS)), ERROR_WEIGHTS, k=count)
    for i, (guide, changes) in enumerate(zip(sources, errors, strict=True)):
        if rng.random() < STRANGERS:
            read = random_dna(rng, LENGTH)
        else:
            read = mutate(rng, guide, changes) if changes else guide
        sys.stdout.write(f"@read{i}\n{read}\n+\n{'I' * LENGTH}\n")


if __name__ == "__main__":
    action, fasta, number = sys.argv[1:]
    records = list(read_fasta(Path(fasta)).values())
    if action == "pick":
        pick("N".join(records), int(number))
    else:
        screen(records, int(number))
