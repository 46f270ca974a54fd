"""Checks a sample sheet and prints its rows as JSON: sample_sheet.py SHEET [CHUNK_SIZE]"""

import codecs
import csv
import hashlib
import io
import json
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

from split_reads import can_split

CHUNK_SIZE = "4G"
MOST_CHUNKS = 200
REQUIRED = ("sample", "fastq_1")
MATES = "fastq_2"


class SheetError(Exception):
    """Names the file, the line and the cause."""


@dataclass
class Row:
    sample: str  # as the user wrote it
    sample_id: str  # safe in any file name, job name or command
    id: str  # likewise, and the ID of the read group
    read_group: str
    reads: list[str]  # absolute paths
    chunks: int


def parse_size(size: str) -> int:
    found = re.fullmatch(r"(\d+(?:\.\d+)?) ?([KMGT])i?B?|0", size.strip(), re.IGNORECASE)
    if not found:
        raise SheetError(f"chunk_size is '{size}'; write it as in 500M or 4G, or 0 for no chunks")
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
            raise SheetError(f"{sheet}: no column {column}; the header is sample,fastq_1,fastq_2")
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
        # Mates under a misspelt title must not pass for single reads.
        others = (cell for title, cell in record.items() if title not in REQUIRED)
        if MATES not in header and any(re.search(r"\.f(ast)?q(\.\w+)?$", cell) for cell in others):
            raise SheetError(f"{where}: a second read file, but no column {MATES}")
        yield where, record


def find_reads(name: str, sheet: Path, where: str) -> Path:
    """A relative path starts at the sheet's folder, or failing that at the working directory."""
    for folder in (sheet.parent, Path()):
        path = folder / Path(name).expanduser()
        if path.is_file():
            return path.resolve()
    raise SheetError(f"{where}: no such file: {name}")


def safe_id(sample: str) -> str:
    if re.fullmatch(r"[A-Za-z0-9][\w-]{0,60}", sample, re.ASCII):
        return sample
    digest = hashlib.sha256(sample.encode()).hexdigest()[:8]
    return re.sub(r"[^A-Za-z0-9]+", "_", sample)[:60] + "_" + digest


def check_text(record: dict[str, str], where: str) -> None:
    for column in REQUIRED:
        if not record.get(column):
            raise SheetError(f"{where}: {column} is empty")
    for column in ("sample", "platform"):
        if re.search(r"[/\\\x00-\x1f\x7f]", record.get(column, "")):
            raise SheetError(f"{where}: {column} has a slash, a backslash or a control character")


def read_sheet(sheet: Path, chunk_size: str = CHUNK_SIZE) -> list[Row]:
    chunk_bytes = parse_size(chunk_size)
    rows = []
    rows_of: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    used: set[tuple[str, Path]] = set()
    for where, record in read_records(sheet):
        check_text(record, where)
        sample = unicodedata.normalize("NFC", record["sample"])
        if (other := spellings.setdefault(sample.casefold(), sample)) != sample:
            raise SheetError(f"{where}: the samples {other} and {sample} differ only in case")
        reads = [find_reads(record[c], sheet, where) for c in ("fastq_1", MATES) if record.get(c)]
        for path in reads:
            if (sample, path) in used:
                raise SheetError(f"{where}: {path} is listed twice for {sample}")
            used.add((sample, path))
        chunks = -(-sum(path.stat().st_size for path in reads) // chunk_bytes) if chunk_bytes else 1
        chunks = min(chunks, MOST_CHUNKS) if chunks > 1 and all(map(can_split, reads)) else 1
        rows_of[sample] += 1
        row_id = f"{safe_id(sample)}.{rows_of[sample]}"
        platform = (record.get("platform") or "ILLUMINA").upper()
        group = f"@RG\\tID:{row_id}\\tSM:{sample}\\tPL:{platform}"
        rows.append(Row(sample, safe_id(sample), row_id, group, list(map(str, reads)), chunks))
    if not rows:
        raise SheetError(f"{sheet}: no samples under the header")
    return rows


if __name__ == "__main__":
    try:
        print(json.dumps([asdict(row) for row in read_sheet(Path(sys.argv[1]), *sys.argv[2:])]))
    except SheetError as error:
        sys.exit(str(error))
