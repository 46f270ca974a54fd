"""Fails if two C++ types outside anonymous namespaces have one name: unique_types.py FILE...

The linker would silently give both the inline members of one. Relies on clang-format's layout:
what a namespace holds starts in the first column, and its closing brace has a comment.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

NAMESPACE = re.compile(r"namespace ([\w:]*) ?\{$")
TYPE = re.compile(
    r"(?:class|struct|union|enum(?: class)?) (?:alignas\(\w+\) |\[\[.*?\]\] )?"
    r"([\w:]+)(?: final)?(?: \{| :|$)"
)


def types_in(path: Path) -> Iterator[tuple[str, int]]:
    scopes: list[str] = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if opened := NAMESPACE.match(line):
            scopes.append(opened[1])
        elif line.startswith("}  // namespace"):
            scopes.pop()
        elif (defined := TYPE.match(line)) and all(scopes):
            yield "::".join([*scopes, defined[1]]), number


def main() -> int:
    places = defaultdict(list)
    for file in sys.argv[1:]:
        for name, line in types_in(Path(file)):
            places[name].append(f"{file}:{line}")
    clashes = {name: found for name, found in places.items() if len(found) > 1}
    for name, found in clashes.items():
        print(f"{name} is defined at {' and '.join(found)}")
    print(f"{len(places)} types, {len(clashes)} defined more than once")
    return 1 if clashes else 0


if __name__ == "__main__":
    sys.exit(main())
