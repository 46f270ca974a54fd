"""Runs clang-tidy on C++ files in parallel: tidy.py BUILD_DIR FILE...

Nearly all of clang-tidy's time goes into library headers, so the files that share a folder and
compiler flags are checked as one text. If that fails, perhaps only because two of them use the same
private name, each half is checked again. Only a single file's failure counts.
"""

import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
Flags = tuple[str, ...]
# For examples, fuzzers and benchmark programs, which the default build leaves out.
OTHER_FLAGS = ("-std=c++20", "-fopenmp", f"-I{ROOT}", f"-I{ROOT}/tools/library")


def flags_by_file(build: Path) -> dict[Path, Flags]:
    entries = json.loads((build / "compile_commands.json").read_text())
    flags = {}
    for entry in entries:
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = tuple(words[1 : words.index("-o")])
    return flags


def tidy(file: Path, flags: Flags) -> subprocess.CompletedProcess[str]:
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", str(file), "--"]
    return subprocess.run([*command, *flags], capture_output=True, text=True, check=False)


def passes(files: list[Path], flags: Flags) -> bool:
    if len(files) == 1:
        result = tidy(files[0], flags)
        if result.returncode != 0:
            print(result.stdout, result.stderr, flush=True)
        return result.returncode == 0
    with tempfile.TemporaryDirectory() as folder:
        joined = Path(folder, "joined.cpp")
        joined.write_bytes(b"\n".join(file.read_bytes() for file in files))
        if tidy(joined, flags).returncode == 0:
            return True
    half = len(files) // 2
    return passes(files[:half], flags) & passes(files[half:], flags)


def main() -> int:
    known = flags_by_file(Path(sys.argv[1]))
    files = [Path(name).resolve() for name in sys.argv[2:]]
    groups: dict[tuple[Path, Flags], list[Path]] = defaultdict(list)
    for file in files:
        place = file.parent if file in known else file
        groups[place, known.get(file, OTHER_FLAGS)].append(file)
    largest_first = sorted(groups.items(), key=lambda group: -len(group[1]))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(lambda group: passes(group[1], group[0][1]), largest_first))
    print(
        f"clang-tidy: {len(files)} files in {len(groups)} groups, {verdicts.count(False)} failing"
    )
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
