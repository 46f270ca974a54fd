"""Runs MultiQC on the samples' merged statistics: make_report.py REPORT.html STATS..."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

Stats = dict[str, Any]
SECTIONS: dict[str, tuple[str, Callable[[Stats], Stats]]] = {
    "Alignment counts": (
        "table",
        lambda stats: {k: v for k, v in stats.items() if isinstance(v, int)},
    ),
    "Alignment outcomes": (
        "bargraph",
        lambda stats: {k: stats[k] for k in ("aligned", "dropped", "unaligned")},
    ),
    "Mismatches": ("bargraph", lambda stats: stats["mismatch_histogram"]),
    "Hits per read": ("linegraph", lambda stats: stats["multi_hit_histogram"]),
    "Insert sizes": ("linegraph", lambda stats: stats["insert_size_histogram"]),
    "Index structures": ("bargraph", lambda stats: stats["structures"]),
}


def write_sections(samples: list[Stats], folder: Path) -> None:
    for number, (title, (plot, figures)) in enumerate(SECTIONS.items()):
        name = f"kerrata_{number}_{title.lower().replace(' ', '_')}"
        section = {
            "id": name,
            "parent_id": "kerrata",
            "parent_name": "kerrata",
            "section_name": title,
            "plot_type": plot,
            "pconfig": {"id": f"{name}_plot", "title": f"kerrata: {title}"},
            "data": {stats["sample"]: figures(stats) for stats in samples if figures(stats)},
        }
        if section["data"]:
            (folder / f"{name}_mqc.json").write_text(json.dumps(section))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        write_sections([json.loads(Path(name).read_text()) for name in sys.argv[2:]], Path(scratch))
        options = ["--fullnames", "--no-data-dir", "--no-version-check", "--no-ai"]
        subprocess.run(["multiqc", *options, "--outdir", scratch, scratch], check=True)
        shutil.copyfile(Path(scratch, "multiqc_report.html"), sys.argv[1])
