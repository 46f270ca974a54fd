"""Ten times the copies and as much output: how much more CPU time, start-up aside?"""

import random
from argparse import ArgumentParser, Namespace
from functools import cache

from cliff_cases import CLIFFS, REFERENCES, Cliff, Contigs, first_tenth
from harness import Bench, BenchError, Command, Job, run_with_cpu
from report import print_header, print_row
from sequences import fasta, fastq, produce

LIMIT = 2


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--only", nargs="+", choices=CLIFFS, default=list(CLIFFS), metavar="NAME")
    add("--seed", type=int, default=1, help="of the references and reads (%(default)s)")
    add("--seconds", type=float, default=0.3, help="one run on the larger takes this (%(default)s)")
    add("--prepare", action="store_true", help="only build the indexes")
    parser.epilog = (
        f"The names are {', '.join(CLIFFS)}. It fails if a time grows over {LIMIT}-fold."
    )


@cache
def both_sizes(reference: str, seed: int) -> tuple[Contigs, Contigs]:
    contigs = REFERENCES[reference](random.Random(seed))
    return first_tenth(contigs), contigs


def jobs_of(bench: Bench, cliff: Cliff, seed: int) -> list[Job]:
    names = [f"cliffs/{cliff.reference}_{seed}_x{scale}.fa" for scale in (1, 10)]
    for name, contigs in zip(names, both_sizes(cliff.reference, seed), strict=True):
        produce(bench.data / name, fasta(contigs))
    return [Job(name, (), 100, 3) for name in names]


def commands_for(bench: Bench, cliff: Cliff, seed: int, count: int) -> list[Command]:
    """Writes `count` reads, and gives the command for each size."""
    rng, smaller = random.Random(seed), both_sizes(cliff.reference, seed)[0]
    drawn = [cliff.draw(rng, smaller) for _ in range(max(count, 1))]
    files = [bench.scratch / f"{count}_{mate}" for mate in range(len(drawn[0]))]
    for mate, file in enumerate(files):
        write = fastq if cliff.command == "align" else fasta
        file.write_text("".join(write(mates[mate] for mates in drawn[:count])))
    inputs: Command = files if cliff.command == "align" else ["-f", files[0]]
    options = [*cliff.options.split(), "-t1", "--quiet", *bench.align_options]
    indexes = (bench.index(job) for job in jobs_of(bench, cliff, seed))
    return [[bench.kerrata, cliff.command, index, *inputs, *options] for index in indexes]


def measure(bench: Bench, cliff: Cliff, seed: int, seconds: float) -> tuple[int, list[float]]:
    """The number of reads, and the seconds that they take on each size."""
    start_up = [bench.least_cpu(command) for command in commands_for(bench, cliff, seed, 0)]
    count = 2
    while True:
        commands = commands_for(bench, cliff, seed, count)
        larger = run_with_cpu(commands[1])[1] - start_up[1]
        if larger >= 0.6 * seconds or count >= 200_000:
            break
        count = min(int(count * min(seconds / max(larger, 1e-3), 30)), 200_000)
    turns = [[run_with_cpu(command)[1] for command in commands] for _ in range(bench.runs)]
    return count, [min(turn[size] for turn in turns) - start_up[size] for size in (0, 1)]


def main(bench: Bench, arguments: Namespace) -> None:
    chosen = {name: CLIFFS[name] for name in arguments.only}
    for cliff in chosen.values():
        for job in jobs_of(bench, cliff, arguments.seed):
            bench.index(job)
    if arguments.prepare:
        return

    print_header("", "reads", "options", "µs each", "among ten times the copies", "time grows")
    steep = []
    for name, cliff in chosen.items():
        count, (few, many) = measure(bench, cliff, arguments.seed, arguments.seconds)
        growth = many / max(few, 1e-4)
        options = f"`{cliff.options}`" if cliff.options else ""
        times = [f"{1e6 * seconds / count:,.1f}" for seconds in (few, many)]
        print_row([name, cliff.reads, options, *times, f"{growth:.1f}×"])
        if growth > LIMIT:
            steep.append(name)
    if steep:
        raise BenchError(f"over the limit of {LIMIT}: {', '.join(steep)}")
