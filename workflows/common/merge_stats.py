"""Prints the sum of a sample's `kerrata align --stats` files: merge_stats.py SAMPLE STATS..."""

import json
import sys
from pathlib import Path
from typing import Any


def add(parts: list[Any]) -> Any:
    """Adds numbers, and tables key by key."""
    if not isinstance(parts[0], dict):
        return sum(parts)
    keys = list(dict.fromkeys(key for part in parts for key in part))
    if all(key.isdigit() for key in keys):
        keys.sort(key=int)
    return {key: add([part[key] for part in parts if key in part]) for key in keys}


def merge(parts: list[dict[str, Any]]) -> dict[str, Any]:
    """Percentiles cannot be added, so p99 is the largest of the parts', an upper bound."""
    searches = [sum(part["structures"].values()) for part in parts]
    examined = [part["entries_examined"] for part in parts]
    entries = sum(one["mean"] * count for one, count in zip(examined, searches, strict=True))
    mean, p99 = entries / max(sum(searches), 1), max(one["p99"] for one in examined)
    return {**add(parts), "entries_examined": {"mean": mean, "p99": p99}}


if __name__ == "__main__":
    merged = merge([json.loads(Path(name).read_text()) for name in sys.argv[2:]])
    print(json.dumps({"sample": sys.argv[1], **merged}, indent=2))
