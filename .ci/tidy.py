"""Runs clang-tidy on C++ files in parallel: tidy.py BUILD_DIR FILE...

Nearly all of clang-tidy's time goes into library headers, so files that share compiler flags, and
no private name, are checked as one text. If that fails, each half is checked again. Only a single
file's failure counts.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
Flags = tuple[str, ...]
# For examples, fuzzers and benchmark programs, which the default build leaves out.
OTHER_FLAGS = ("-std=c++20", "-fopenmp", f"-I{ROOT}", f"-I{ROOT}/tools/library")
MOST_JOINED = 20
# The name that a line outside any class or function declares.
DECLARED = re.compile(
    r"^(?!namespace|template|using \w+::)\w[^(=\n]*? (\w+) ?(?:[(={\[;]|: |final)", re.MULTILINE
)


@dataclass
class Group:
    flags: Flags
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def flags_by_file(build: Path) -> dict[Path, Flags]:
    entries = json.loads((build / "compile_commands.json").read_text())
    flags = {}
    for entry in entries:
        # clang cannot read GCC's precompiled headers.
        words = shlex.split(
            re.sub(r" -Winvalid-pch| -include \S*cmake_pch.hxx", "", entry["command"])
        )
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


def grouped(files: list[Path], known: dict[Path, Flags]) -> list[Group]:
    groups: list[Group] = []
    alone: list[Group] = []
    for file in files:
        text = file.read_text()
        flags, names = known.get(file, OTHER_FLAGS), set(DECLARED.findall(text))
        if file not in known or "foreach_target.h" in text:  # which includes the file again
            alone.append(Group(flags, [file]))
            continue
        open_groups = (g for g in groups if g.flags == flags and len(g.files) < MOST_JOINED)
        group = next((g for g in open_groups if not g.names & names), Group(flags))
        if not group.files:
            groups.append(group)
        group.files.append(file)
        group.names |= names
    return sorted(groups, key=lambda group: -len(group.files)) + alone


def main() -> int:
    files = [Path(name).resolve() for name in sys.argv[2:]]
    groups = grouped(files, flags_by_file(Path(sys.argv[1])))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(lambda group: passes(group.files, group.flags), groups))
    print(
        f"clang-tidy: {len(files)} files in {len(groups)} groups, {verdicts.count(False)} failing"
    )
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
