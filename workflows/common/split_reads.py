"""Deals a FASTQ file's records into gzip chunks: split_reads.py READS CHUNK...

Mates dealt separately stay in step. Bytes pass unchanged, so kerrata still judges every record.
"""

import subprocess
import sys
from contextlib import ExitStack
from itertools import cycle, islice
from pathlib import Path

RECORDS_A_TURN = 32
DECOMPRESSORS = {
    b"\x1f\x8b": "gzip",
    b"BZh": "bzip2",
    b"\xfd7zXZ": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    # A skippable frame, which pzstd starts with.
    **{bytes([first]) + b"*M\x18": "zstd" for first in range(0x50, 0x60)},
}


def start_reading(path: Path) -> subprocess.Popen[bytes]:
    with path.open("rb", buffering=0) as file:
        head = file.read(8)
        file.seek(0)
        tools = [[tool, "-dc"] for magic, tool in DECOMPRESSORS.items() if head.startswith(magic)]
        return subprocess.Popen(tools[0] if tools else ["cat"], stdin=file, stdout=subprocess.PIPE)


def starts_with_record(lines: list[bytes]) -> bool:
    return len(lines) >= 4 and lines[0].startswith(b"@") and lines[2].startswith(b"+")


def can_split(path: Path) -> bool:
    """Whether the file begins as FASTQ of four lines a record."""
    with start_reading(path) as reader:
        assert reader.stdout
        lines = reader.stdout.read(1 << 20).split(b"\n")[:-1]
        reader.kill()
    records = [lines[i : i + 4] for i in range(0, len(lines) - 3, 4)]
    return bool(records) and all(map(starts_with_record, records))


def split(reads: Path, chunks: list[Path]) -> None:
    with ExitStack() as stack:
        reader = stack.enter_context(start_reading(reads))
        writers = []
        for chunk in chunks:
            file = stack.enter_context(chunk.open("wb"))
            writer = subprocess.Popen(["gzip", "-1n"], stdin=subprocess.PIPE, stdout=file)
            writers.append(stack.enter_context(writer))
        for turn, writer in enumerate(cycle(writers)):
            assert reader.stdout and writer.stdin
            lines = list(islice(reader.stdout, 4 * RECORDS_A_TURN))
            if not lines:
                break
            if len(lines) == 4 * RECORDS_A_TURN and not starts_with_record(lines):
                line = 4 * RECORDS_A_TURN * turn + 1
                sys.exit(f"{reads}: no record starts on line {line}; chunk_size 0 aligns it whole")
            writer.stdin.write(b"".join(lines))
    if any(process.returncode != 0 for process in [reader, *writers]):
        sys.exit(f"{reads}: could not be read to its end, or a chunk could not be written")


if __name__ == "__main__":
    split(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
