"""Seeded references, reads and command lines for Bowtie 1.

They stay clear of the differences that docs/bowtie.md lists: no empty file, no U in a reference, no
wrapped FASTA reads, no trimming with -F or --integer-quals, only Phred+33 with --12, and no -I with
--allow-contain.
"""

import gzip
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

COMPLEMENTS = str.maketrans("ACGTacgt", "TGCAtgca")
UNLIMITED = 1 << 30
EXHAUSTIVE = ["-y", "--maxbts", "100000000", "--pairtries", "100000000"]


@dataclass
class Case:
    """The words of a command line, by their job, and what a comparison must know of them."""

    inputs: list[str] = field(default_factory=list)
    search: list[str] = field(default_factory=list)
    report: list[str] = field(default_factory=list)
    style: list[str] = field(default_factory=list)
    side_files: list[str] = field(default_factory=list)
    standard_input: bytes = b""
    pairs: bool = False  # whether some reads are
    spans: range = range(0)  # that a pair of trimmed mates may have
    seed_length: int = 28
    most: int = 1
    limit: int = UNLIMITED
    draws: bool = False
    best: bool = False
    strata: bool = False
    sam: bool = False


def bases(rng: Random, length: int) -> str:
    return "".join(rng.choices("ACGT", k=length))


def changed(rng: Random, text: str, count: int, letters: str = "ACGT") -> str:
    result = list(text)
    for _ in range(count):
        result[rng.randrange(len(result))] = rng.choice(letters)
    return "".join(result)


def flipped(text: str) -> str:
    return text.translate(COMPLEMENTS)[::-1]


def some(rng: Random, share: float, *words: object) -> list[str]:
    return [str(word) for word in words] if rng.random() < share else []


def random_contigs(rng: Random) -> list[str]:
    families = [bases(rng, rng.randint(60, 300)) for _ in range(2)]

    def stretch() -> str:
        copy = changed(rng, rng.choice(families), rng.randint(0, 6))
        tandem = bases(rng, rng.randint(1, 6)) * rng.randint(5, 15)
        gap = rng.choice("NNnRY") * rng.randint(1, 9)
        unique = bases(rng, rng.randint(20, 300))
        return rng.choice([copy, copy.lower(), flipped(copy), tandem, gap, unique, unique])

    return [
        "".join([*(stretch() for _ in range(rng.randint(1, 8))), bases(rng, 30), stretch()])
        for _ in range(rng.randint(1, 4))
    ]


def reference_fasta(rng: Random, contigs: list[str]) -> str:
    text = ""
    for number, letters in enumerate(contigs):
        title = rng.choice([f"c{number}", f"c{number} with words", f"gi|{number}|x", ""])
        lines = (letters[at : at + 70] for at in range(0, len(letters), 70))
        text += f">{title}\n" + "\n".join(lines) + "\n"
    return text


@dataclass
class Read:
    title: str
    bases: str
    scores: list[int]


def random_read(rng: Random, title: str, source: str) -> Read:
    letters = changed(rng, source.upper(), rng.choice([0, 0, 0, 1, 1, 2, 3, 4, 6]))
    if rng.random() < 0.1:
        letters = changed(rng, letters, rng.randint(1, 2), "NNRU")
    least, most = rng.choice([(0, 40), (0, 16), (20, 40), (40, 40)])
    scores = [rng.randint(least, most) for _ in letters]
    return Read(title, letters.lower() if rng.random() < 0.1 else letters, scores)


def random_query(rng: Random, contigs: list[str], number: int, layout: str | None) -> list[Read]:
    """A read, or a pair in the layout --fr, --rf or --ff."""
    contig = rng.choice(contigs) if rng.random() < 0.9 else bases(rng, 300)
    title = rng.choice([f"r{number}", f"r{number}", f"r{number} more words"])
    lengths = [rng.choice([rng.randint(14, 30), rng.randint(25, 70)]) for _ in range(2)]
    longest = rng.choice([max(lengths) + 3, 280, 280])
    span = min(rng.randint(max(lengths), longest) if layout else lengths[0], len(contig))
    start = rng.randint(0, len(contig) - span)
    insert = contig[start : start + span]
    insert = flipped(insert) if rng.random() < 0.5 else insert
    if not layout:
        return [random_read(rng, title, insert)]
    left, right = insert[: lengths[0]], insert[-lengths[1] :]
    sources = {"--fr": [left, flipped(right)], "--rf": [flipped(left), right]}
    suffixes = rng.choice([["", ""], ["/1", "/2"]])
    mates = zip(suffixes, sources.get(layout, [left, right]), strict=True)
    return [random_read(rng, title + suffix, source) for suffix, source in mates]


def qualities(read: Read, scale: str) -> str:
    if scale == "--integer-quals":
        return " ".join(map(str, read.scores))
    offset = {"--phred64-quals": 64, "--solexa1.3-quals": 64, "--solexa-quals": 59}.get(scale, 33)
    return "".join(chr(score + offset) for score in read.scores)


def record(read: Read, syntax: str, scale: str) -> str:
    if syntax == "-q":
        return f"@{read.title}\n{read.bases}\n+\n{qualities(read, scale)}\n"
    return f">{read.title}\n{read.bases}\n" if syntax == "-f" else f"{read.bases}\n"


def tabbed_line(query: list[Read], scale: str) -> str:
    fields = [text for read in query for text in (read.bases, qualities(read, scale))]
    return "\t".join([query[0].title.removesuffix("/1"), *fields]) + "\n"


def write_list(folder: Path, name: str, records: list[str], cut: int, packed: bool) -> str:
    """Writes one file, or two if `cut` is inside the records, and returns their comma list."""
    paths = []
    for number, part in enumerate(filter(None, [records[:cut], records[cut:]])):
        paths.append(folder / f"{name}{number}{'.gz' if packed else ''}")
        data = "".join(part).encode()
        paths[-1].write_bytes(gzip.compress(data) if packed else data)
    return ",".join(map(str, paths))


def add_windows(rng: Random, contigs: list[str], folder: Path, case: Case) -> None:
    records = [f">w{i} x\n{changed(rng, rng.choice(contigs)[:150], 4)}\n" for i in range(2)]
    shape = f"{rng.randint(18, 40)},{rng.randint(1, 30)}"
    case.inputs += ["-F", shape, write_list(folder, "windows", records, 0, False)]


def add_reads(rng: Random, contigs: list[str], folder: Path, case: Case) -> None:
    kind = rng.choice(["single"] * 8 + ["mates"] * 4 + ["--12", "--interleaved", "-F"])
    if kind == "-F":
        return add_windows(rng, contigs, folder, case)
    syntax = rng.choice(["-q"] * 5 + ["-f", "-f", "-r", "-c"]) if kind[0] != "-" else "-q"
    scales = ["--phred33-quals", "--phred64-quals", "--solexa1.3-quals", "--solexa-quals"]
    scale = (
        rng.choice(["", "", "", "--integer-quals", *scales])
        if syntax == "-q" and kind != "--12"
        else ""
    )
    case.pairs = kind != "single"
    layout = rng.choice(["--fr", "--fr", "--rf", "--ff"]) if case.pairs else None
    case.search += filter(None, [layout])
    queries = [
        random_query(rng, contigs, number, None if kind == "--12" and number % 3 else layout)
        for number in range(rng.randint(8, 40))
    ]
    cut, packed = rng.choice([0, 0, rng.randrange(len(queries))]), rng.random() < 0.15

    def mate_list(mate: int) -> str:
        reads = [query[mate] for query in queries]
        if syntax == "-c":
            return ",".join(read.bases for read in reads)
        records = [record(read, syntax, scale) for read in reads]
        if kind == "single" and rng.random() < 0.1:
            case.standard_input = "".join(records).encode()
            return "-"
        return write_list(folder, f"mate{mate}_", records, cut, packed)

    case.inputs += filter(None, [scale, syntax if kind != "--12" else ""])
    if kind == "single":
        case.inputs += [mate_list(0)]
    elif kind == "mates":
        case.inputs += ["-1", mate_list(0), "-2", mate_list(1)]
    else:
        records = [
            tabbed_line(query, scale)
            if kind == "--12"
            else "".join(record(read, syntax, scale) for read in query)
            for query in queries
        ]
        case.inputs += [kind, write_list(folder, "pairs", records, cut, packed)]


def add_insert_limits(rng: Random, case: Case, trimmed: int) -> None:
    least, most = rng.choice([0, 0, rng.randint(1, 140)]), rng.choice([250, rng.randint(140, 400)])
    case.search += [rng.choice(["-I", "--minins"]), str(least)] if least else []
    case.search += [rng.choice(["-X", "--maxins"]), str(most)] if most != 250 else []
    case.search += some(rng, 0 if least else 0.25, "--allow-contain")
    case.spans = range(least - trimmed, most - trimmed + 1)


def add_search(rng: Random, case: Case) -> None:
    case.inputs += some(rng, 0.15, rng.choice(["-s", "--skip"]), rng.randint(0, 5))
    case.inputs += some(rng, 0.15, rng.choice(["-u", "--qupto"]), rng.randint(1, 20))
    may_trim = not {"-F", "--integer-quals"} & set(case.inputs)
    trim5, trim3 = (rng.choice([0, 0, 0, rng.randint(1, 3)]) * may_trim for _ in range(2))
    case.inputs += [rng.choice(["-5", "--trim5"]), str(trim5)] if trim5 else []
    case.inputs += [rng.choice(["-3", "--trim3"]), str(trim3)] if trim3 else []
    if case.pairs:
        outer = {"--fr": 2 * trim5, "--rf": 2 * trim3, "--ff": trim5 + trim3}
        add_insert_limits(rng, case, outer[case.search[0]])
    if rng.random() < 0.45:
        case.search += [*some(rng, 0.1, "-n", 1), f"-v{rng.randint(0, 3)}"]
        case.seed_length = UNLIMITED
    else:
        case.search += some(rng, 0.7, rng.choice(["-n", "--seedmms"]), rng.randint(0, 3))
        if rng.random() < 0.6:
            case.seed_length = rng.randint(10, 40)
            case.search += [rng.choice(["-l", "--seedlen"]), str(case.seed_length)]
        case.search += some(rng, 0.5, rng.choice(["-e", "--maqerr"]), rng.randint(1, 160))
        case.search += some(rng, 0.3, "--nomaqround")
    case.search += some(rng, 0.2, rng.choice(["--nofw", "--norc"]))


def add_report(rng: Random, case: Case) -> None:
    case.most = rng.choice([1, rng.randint(2, 6), UNLIMITED, UNLIMITED])
    case.report += {1: [], UNLIMITED: ["-a"]}.get(case.most, ["-k", str(case.most)])
    if rng.random() < 0.5:
        case.limit, case.draws = rng.randint(1, 5), rng.random() < 0.3
        case.report += ["-M" if case.draws else "-m", str(case.limit)]
    case.best = rng.random() < 0.5
    case.strata = case.best and bool(case.report) and rng.random() < 0.5
    case.report += ["--best"] * case.best + ["--strata"] * case.strata


def add_style(rng: Random, case: Case) -> None:
    case.style += some(rng, 0.15, "--refidx") + some(rng, 0.15, "--fullref")
    case.style += some(rng, 0.15, "-B", rng.randint(0, 3)) + some(rng, 0.2, "--quiet")
    case.sam = rng.random() < 0.5
    if case.sam:
        case.style += [rng.choice(["-S", "--sam"]), *some(rng, 0.2, "--mapq", rng.randint(0, 60))]
        for flag in ["--no-unal", "--sam-nohead", "--sam-nosq", "--sam-no-qname-trunc"]:
            case.style += some(rng, 0.15, flag)
        case.style += some(rng, 0.2, "--sam-RG", "ID:a", "--sam-RG", "SM:b c")
    elif case.report == ["-a"] and not case.pairs:
        columns = [*rng.sample("1234568", rng.randint(0, 4)), "7"]
        case.style += some(rng, 0.6, "--suppress", ",".join(columns))
    for option in ["--al", "--un", "--max"]:
        case.side_files += some(rng, 0.4, option, option[2:] + rng.choice(["", ".fq", ".a.b"]))


MISTAKES = [
    ["-v", "4"],
    ["-n", "4"],
    ["-l", "4"],
    ["-k", "0"],
    ["-m", "0"],
    ["-p", "0"],
    ["--no-such-option"],
    ["--phred"],
    ["-C"],
    ["-x", "no/such/index"],
]


def random_case(rng: Random, contigs: list[str], folder: Path) -> Case:
    """Writes its reads into the folder."""
    case = Case()
    add_reads(rng, contigs, folder, case)
    add_search(rng, case)
    add_report(rng, case)
    add_style(rng, case)
    case.search += some(rng, 0.03, *rng.choice(MISTAKES))
    return case
