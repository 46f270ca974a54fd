"""Checks a sample sheet and prints its rows as JSON: sample_sheet.py SHEET [CHUNK_SIZE]"""

import codecs
import csv
import difflib
import hashlib
import io
import json
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

CHUNK_SIZE = "4G"
MOST_CHUNKS = 200
REQUIRED = ("sample", "fastq_1")
MATES = "fastq_2"
READS_ENDING = r"\.f(ast)?q(\.\w+)?$"
# What people call the columns instead.
OTHER_TITLES = {
    "sample": r"(sample)?[\W_]*(name|id)",
    "fastq_1": r"(fastq|fq|reads?|file|mate)?[\W_]*(r?1|forward|fwd)([\W_]*(fastq|file|path))?",
    MATES: r"(fastq|fq|reads?|file|mate)?[\W_]*(r?2|reverse|rev|mates?)([\W_]*(fastq|file|path))?",
    "platform": r"pl",
}
# Those of the SAM specification. Picard and GATK refuse any other.
PLATFORMS = (
    "CAPILLARY DNBSEQ ELEMENT HELICOS ILLUMINA IONTORRENT LS454 ONT PACBIO SINGULAR SOLID ULTIMA"
)


class SheetError(Exception):
    """Names the file, the line and the cause."""


@dataclass
class Row:
    sample: str  # as the user wrote it
    sample_id: str  # safe in any file name, job name or command
    id: str  # likewise, and the ID of the read group
    read_group: str
    reads: list[str]  # absolute paths
    chunks: int = 1  # the parts that it is aligned in
    job: str = ""  # sample_id if one job aligns the whole sample, and else id


def parse_size(size: str, setting: str = "chunk_size") -> int:
    found = re.fullmatch(r"(\d+(?:\.\d+)?) ?([KMGT])i?B?|0", size.strip(), re.IGNORECASE)
    if not found:
        raise SheetError(f"{setting} is '{size}'; write it as in 500M or 4G, or 0 for no limit")
    return int(float(found[1]) * 1024 ** (1 + "KMGT".index(found[2].upper()))) if found[1] else 0


def decode(sheet: Path) -> str:
    try:
        data = sheet.read_bytes()
    except OSError as error:
        raise SheetError(f"{sheet}: {error.strerror}") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise SheetError(f"{sheet}: this is a workbook; save it as CSV UTF-8")
    encoding = "utf-8-sig"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding).removesuffix("\x1a")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise SheetError(f"{sheet}, line {line}: not UTF-8; save the sheet as CSV UTF-8") from None


def column_name(title: str) -> str:
    return re.sub(r"^fastq[\s_-]*", "fastq_", title.lower())


def misnamed(column: str, titles: list[str]) -> str | None:
    """The title, if any, that was likely meant to be `column`."""
    others = [title for title in titles if title not in OTHER_TITLES]
    alike = [title for title in others if re.fullmatch(OTHER_TITLES[column], title)]
    if column not in titles:
        alike += difflib.get_close_matches(column, others, cutoff=0.8)
    return alike[0] if alike else None


def split_lines(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    lines = ((reader.line_num, [cell.strip() for cell in cells]) for cells in reader)
    return [(number, cells) for number, cells in lines if any(cells)]


def find_table(sheet: Path) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header is the first line, under any delimiter, that names the most required columns."""
    text = decode(sheet)
    tables = [split_lines(text, delimiter) for delimiter in ",;\t|"]
    headers = [
        ([column_name(title) for title in cells], lines, place)
        for lines in tables
        for place, (_, cells) in enumerate(lines)
    ]
    if not headers:
        raise SheetError(f"{sheet}: the sheet is empty")
    header, lines, place = max(headers, key=lambda entry: len(set(entry[0]) & set(REQUIRED)))
    for column in (*REQUIRED, MATES):
        if header.count(column) > 1:
            raise SheetError(f"{sheet}: two columns are named {column}")
        if column in REQUIRED and column not in header:
            title = misnamed(column, header)
            advice = f"rename {title}" if title else "the header is sample,fastq_1,fastq_2"
            raise SheetError(f"{sheet}: no column {column}; {advice}")
    return header, lines[place + 1 :]


def read_records(sheet: Path) -> Iterator[tuple[str, dict[str, str]]]:
    """Gives each row's place, for messages, and its cells by column."""
    header, lines = find_table(sheet)
    for number, cells in lines:
        where = f"{sheet}, line {number}"
        if list(map(column_name, cells)) == header:
            continue
        if any(cells[len(header) :]):
            raise SheetError(
                f"{where}: more cells than columns; put the cell with a comma in quotes"
            )
        record = dict(zip(header, cells, strict=False))
        check_titles(record, header, where)
        check_text(record, where)
        yield where, record


def check_titles(record: dict[str, str], header: list[str], where: str) -> None:
    """Mates under a wrong title must not pass for single reads, nor a platform go unseen."""
    for column in (MATES, "platform"):
        title = misnamed(column, header)
        if title and record.get(title) and not record.get(column):
            raise SheetError(f"{where}: the column {title} would be ignored; name it {column}")
    for title, cell in record.items():
        if title not in REQUIRED and MATES not in header and re.search(READS_ENDING, cell):
            raise SheetError(f"{where}: a second read file, under '{title}', but no column {MATES}")


def unseen_character(text: str) -> str:
    """Describes the first one that looks like a space or like nothing; empty if there is none."""
    meant = " \u200c\u200d"  # some scripts, and emoji, are written with joiners
    kinds = ("Zs", "Zl", "Zp", "Cf")
    unseen = (c for c in text if c not in meant and unicodedata.category(c) in kinds)
    return next((f"a {unicodedata.name(c).lower()} (U+{ord(c):04X})" for c in unseen), "")


def find_reads(name: str, sheet: Path, where: str) -> Path:
    """A relative path starts at the sheet's folder, or failing that at the working directory."""
    for folder in (sheet.parent, Path()):
        path = folder / Path(name).expanduser()
        if path.is_file():
            return path.resolve()
    hint = f", which has {unseen}" if (unseen := unseen_character(name)) else ""
    raise SheetError(f"{where}: no such file: {name}{hint}")


def safe_id(sample: str) -> str:
    if re.fullmatch(r"[A-Za-z0-9][\w-]{0,60}", sample, re.ASCII):
        return sample
    digest = hashlib.sha256(sample.encode()).hexdigest()[:8]
    return re.sub(r"[^A-Za-z0-9]+", "_", sample)[:60] + "_" + digest


def check_text(record: dict[str, str], where: str) -> None:
    for column in REQUIRED:
        if not record.get(column):
            raise SheetError(f"{where}: {column} is empty")
    sample = record["sample"]
    if re.search(r"[/\\\x00-\x1f\x7f]", sample):
        raise SheetError(f"{where}: sample has a slash, a backslash or a control character")
    if unseen := unseen_character(sample):
        raise SheetError(f"{where}: the sample {sample} has {unseen} in its name; type it again")


def platform_of(record: dict[str, str], where: str) -> str:
    given = record.get("platform") or "ILLUMINA"
    if given.upper() in PLATFORMS.split():
        return given.upper()
    raise SheetError(f"{where}: SAM has no platform '{given}'; give one of {PLATFORMS}")


def print_warning(message: str) -> None:
    print(message, file=sys.stderr)


class FileUses:
    """A file may serve two samples, as a shared control does, but that is more often a slip."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self.warn = warn
        self.samples: dict[tuple[int, int], list[str]] = {}

    def add(self, path: Path, sample: str, where: str) -> None:
        status = path.stat()
        earlier = self.samples.setdefault((status.st_dev, status.st_ino), [])
        if sample in earlier:
            raise SheetError(f"{where}: {path} is listed twice for {sample}")
        if earlier:
            self.warn(f"{where}: {path} is listed twice, for {earlier[0]} and for {sample}")
        earlier.append(sample)


def share_out(rows: list[Row], chunk_bytes: int) -> None:
    """Gives a sample one job if it fits, and else each of its rows as many as it needs."""
    sizes = {row.id: sum(Path(name).stat().st_size for name in row.reads) for row in rows}
    totals: Counter[str] = Counter()
    for row in rows:
        totals[row.sample] += sizes[row.id]
    for row in rows:
        if not chunk_bytes or totals[row.sample] <= chunk_bytes:
            row.job = row.sample_id
        else:
            row.job = row.id
            row.chunks = min(max(-(-sizes[row.id] // chunk_bytes), 1), MOST_CHUNKS)


def read_sheet(
    sheet: Path, chunk_size: str = CHUNK_SIZE, warn: Callable[[str], None] = print_warning
) -> list[Row]:
    chunk_bytes = parse_size(chunk_size)
    rows = []
    rows_of: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    uses = FileUses(warn)
    for where, record in read_records(sheet):
        sample = unicodedata.normalize("NFC", record["sample"])
        if (other := spellings.setdefault(sample.casefold(), sample)) != sample:
            raise SheetError(f"{where}: the samples {other} and {sample} differ only in case")
        reads = [find_reads(record[c], sheet, where) for c in ("fastq_1", MATES) if record.get(c)]
        for path in reads:
            uses.add(path, sample, where)
        rows_of[sample] += 1
        row_id = f"{safe_id(sample)}.{rows_of[sample]}"
        group = f"@RG\\tID:{row_id}\\tSM:{sample}\\tPL:{platform_of(record, where)}"
        rows.append(Row(sample, safe_id(sample), row_id, group, list(map(str, reads))))
    if not rows:
        raise SheetError(f"{sheet}: no samples under the header")
    share_out(rows, chunk_bytes)
    return rows


if __name__ == "__main__":
    try:
        size = sys.argv[2] if len(sys.argv) > 2 else CHUNK_SIZE
        print(json.dumps([asdict(row) for row in read_sheet(Path(sys.argv[1]), size)]))
    except SheetError as error:
        sys.exit(str(error))
