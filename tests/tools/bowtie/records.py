"""Compares the records that two programs wrote for one case, leaving free what Bowtie leaves free.

Their outputs for -a must agree, and give each read's valid hits. Both must choose among those by
the rules of -k, -m, -M, --best and --strata, which are written out plainly here.
"""

import re
from collections import Counter
from itertools import groupby

from random_cases import UNLIMITED, Case

Hit = tuple[str, ...]  # a line, or the two of a pair
Hits = dict[str, list[Hit]]  # by read, in order


class Difference(Exception):
    pass


def require_equal(what: str, wanted: object, got: object) -> None:
    if wanted != got:
        raise Difference(f"{what}\n  wanted: {wanted!r:.1500}\n  got:    {got!r:.1500}")


def header_of(output: str) -> list[str]:
    lines = (line for line in output.splitlines() if line.startswith("@"))
    return [line.split("\tCL:")[0] for line in lines if not line.startswith("@PG\tID:kerrata")]


def parse_hits(case: Case, output: str) -> Hits:
    """Blanks the native column 7 where it means nothing."""
    lines = iter(line.split("\t") for line in output.splitlines() if not line.startswith("@"))
    hits = []
    for fields in lines:
        paired = int(fields[1]) & 1 if case.sam else fields[0].endswith(("/1", "/2"))
        mates = [fields, next(lines)] if paired else [fields]
        if not case.sam and (paired or case.strata):
            mates = [[*mate[:6], "", *mate[7:]] for mate in mates]
        hits.append(tuple("\t".join(mate) for mate in mates))
    groups = [(name, list(run)) for name, run in groupby(hits, lambda hit: name_of(hit[0]))]
    require_equal("the runs of one read's lines", len(dict(groups)), len(groups))
    return dict(groups)


def without_false_copies(case: Case, output: str, contigs: list[str]) -> str:
    """Bowtie's column 7 also counts places that run from one stretch of ACGT into another.

    Its two indexes join the stretches in opposite orders.
    """
    if case.sam:
        return output
    stretches = re.findall("[ACGT]+", " ".join(contigs).upper())
    texts = [" ".join(stretches), "".join(stretches), "".join(reversed(stretches))]
    lines = [line.split("\t") for line in output.splitlines()]
    for fields in (fields for fields in lines if fields[6] != "0"):
        letters = list(fields[4])
        for offset, letter in re.findall(r"(\d+):(.)", fields[7]):
            letters[-1 - int(offset) if fields[1] == "-" else int(offset)] = letter
        true, *false = (len(re.findall(f"(?={''.join(letters)})", text)) - 1 for text in texts)
        fields[6] = str(true) if int(fields[6]) in false else fields[6]
    return "".join("\t".join(fields) + "\n" for fields in lines)


def name_of(line: str) -> str:
    return re.split(r"[\t /]", line)[0]


def is_aligned(hit: Hit) -> bool:
    return not hit[0].endswith("\tXM:i:0")


def is_reverse(case: Case, fields: list[str]) -> bool:
    return int(fields[1]) & 16 != 0 if case.sam else fields[1] == "-"


def mismatches(case: Case, line: str) -> list[tuple[int, int]]:
    """The offset of each from the read's 5' end, and its quality."""
    fields = line.split("\t")
    reverse, scores = is_reverse(case, fields), fields[10 if case.sam else 5]
    if case.sam:
        offsets, passed = [], 0
        for matched in re.findall(r"(\d+)[A-Z]", fields[12]):
            passed += int(matched) + 1
            offsets.append(len(scores) - passed if reverse else passed - 1)
    else:
        offsets = [int(offset) for offset in re.findall(r"(\d+):", fields[7])]
    return [(at, ord(scores[-1 - at if reverse else at]) - 33) for at in offsets]


def rank(case: Case, hit: Hit) -> tuple[int, int]:
    """Its stratum and its penalty."""
    mates = [mismatches(case, line) for line in hit]
    scores = [score for mate in mates for _, score in mate]
    if "--nomaqround" not in case.search:
        scores = [min((score + 5) // 10, 3) * 10 for score in scores]
    return min(sum(at < case.seed_length for at, _ in mate) for mate in mates), sum(scores)


def lowest_stratum(case: Case, hits: list[Hit]) -> list[Hit]:
    lowest = min(rank(case, hit)[0] for hit in hits)
    return [hit for hit in hits if rank(case, hit)[0] == lowest]


def as_written(case: Case, hit: Hit, written: int, drawn: bool) -> Hit:
    """A hit of -a, with the fields that depend on the other hits set anew."""
    mates = [line.split("\t") for line in hit]
    for fields in mates:
        if case.sam:
            fields[4] = "0" if drawn else fields[4]
            fields[-1] = f"XM:i:{case.limit + 1 if drawn else written}"
        elif drawn and fields[6]:
            fields[6] = str(case.limit)
    return tuple("\t".join(fields) for fields in mates)


def check_choice(case: Case, name: str, valid: list[Hit], chosen: list[Hit]) -> bool:
    """Returns whether the read is over the limit."""
    if not valid or not is_aligned(valid[0]):
        require_equal(f"the unaligned {name}", valid, chosen)
        return False
    eligible = lowest_stratum(case, valid) if case.strata else valid
    over = len(eligible) > case.limit
    count = int(case.draws) if over else min(len(eligible), case.most)
    require_equal(f"the number of hits of {name}", count, len(chosen))
    eligible = lowest_stratum(case, eligible) if over else eligible
    allowed = Counter(as_written(case, hit, count, over) for hit in eligible)
    require_equal(f"hits of {name} that are not allowed", [], list(Counter(chosen) - allowed))
    if case.most == 1 and case.limit == UNLIMITED and len(valid[0]) == 1 and not case.best:
        exact = [any(not mismatches(case, hit[0]) for hit in hits) for hits in (valid, chosen)]
        require_equal(f"whether the hit of {name} is exact", *exact)
    if (case.best or case.draws) and not over:
        ranks = [rank(case, hit) for hit in chosen]
        wanted = sorted(rank(case, hit) for hit in eligible)[:count]
        in_any_order = len(valid[0]) == 2
        require_equal(f"the ranks of {name}", wanted, sorted(ranks) if in_any_order else ranks)
    return over


def check_choices(case: Case, valid: Hits, chosen: Hits, summary: list[str]) -> None:
    require_equal("the reads", [name for name in valid if name in chosen], list(chosen))
    over = sum(check_choice(case, name, hits, chosen.get(name, [])) for name, hits in valid.items())
    counted = re.search(r"due to -[mM]: (\d+)", "".join(summary))
    require_equal("the reads over the limit", over, int(counted[1]) if counted else 0)


def extents(case: Case, hit: Hit) -> list[tuple[str, bool, int, int]]:
    """The contig, strand, start and end of each mate."""
    mates = [line.split("\t") for line in hit]
    return [
        (fields[2], is_reverse(case, fields), start, start + len(fields[9 if case.sam else 4]))
        for fields, start in zip(mates, (int(fields[3]) for fields in mates), strict=True)
    ]


def may_be_missed(case: Case, pair: Hit, found: list[Hit]) -> bool:
    """Bowtie misses some nested pairs, and takes only one partner for each hit of a mate."""
    left, right = extents(case, pair)
    if left[0] != right[0] or max(left[3], right[3]) - min(left[2], right[2]) not in case.spans:
        return False
    if (left[2] - right[2]) * (left[3] - right[3]) <= 0:
        return "--allow-contain" in case.search
    seen = {mate for other in found for mate in extents(case, other)}
    return left[2] < right[2] and (left in seen or right in seen)


def check_every_hit(case: Case, theirs: Hits, ours: Hits) -> None:
    """Both are for -a."""
    for name in theirs | ours:
        found, all_of_ours = (
            [as_written(case, hit, 1, False) for hit in hits.get(name, []) if is_aligned(hit)]
            for hits in (theirs, ours)
        )
        require_equal(f"missed hits of {name}", [], list(Counter(found) - Counter(all_of_ours)))
        added = Counter(all_of_ours) - Counter(found)
        wrong = [hit for hit in added if len(hit) == 1 or not may_be_missed(case, hit, found)]
        require_equal(f"added hits of {name}", [], wrong)
        require_equal(f"repeated hits of {name}", len(set(all_of_ours)), len(all_of_ours))
