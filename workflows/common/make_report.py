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
RAW_READ_COUNTS = {"with_adapter": "adapter trimmed", "gapped": "gapped", "clipped": "clipped"}


def counts(stats: Stats) -> Stats:
    """Those of adapters, gaps and clipping are left out where there are none."""
    numbers = {key: value for key, value in stats.items() if isinstance(value, int)}
    return {key: value for key, value in numbers.items() if value or key not in RAW_READ_COUNTS}


def raw_read_shares(stats: Stats) -> Stats:
    found = {title: stats[key] for key, title in RAW_READ_COUNTS.items() if stats.get(key)}
    return {title: 100 * count / stats["reads"] for title, count in found.items()}


def hits_per_read(stats: Stats) -> Stats:
    """Empty if each read has one, which would be a plot of one dot."""
    histogram: Stats = stats["multi_hit_histogram"]
    return histogram if histogram.keys() - {"1"} else {}


SECTIONS: dict[str, tuple[str, Callable[[Stats], Stats]]] = {
    "Alignment counts": ("table", counts),
    "Alignment outcomes": (
        "bargraph",
        lambda stats: {k: stats[k] for k in ("aligned", "dropped", "unaligned")},
    ),
    "Adapters, gaps and clipping": ("bargraph", raw_read_shares),
    "Mismatches": ("bargraph", lambda stats: stats["mismatch_histogram"]),
    "Hits per read": ("linegraph", hits_per_read),
    "Insert sizes": ("linegraph", lambda stats: stats["insert_size_histogram"]),
    "Index structures": ("bargraph", lambda stats: stats["structures"]),
}
PLOT_SETTINGS: dict[str, Stats] = {
    # A read may count in all three, so the bars stand side by side.
    "Adapters, gaps and clipping": {
        "stacking": "group",
        "cpswitch": False,
        "ylab": "% of reads",
        "tt_decimals": 2,
    },
}


def write_sections(samples: list[Stats], folder: Path) -> None:
    for number, (title, (plot, figures)) in enumerate(SECTIONS.items()):
        name = f"kerrata_{number}_{title.lower().replace(',', '').replace(' ', '_')}"
        settings = PLOT_SETTINGS.get(title, {})
        section = {
            "id": name,
            "parent_id": "kerrata",
            "parent_name": "kerrata",
            "section_name": title,
            "plot_type": plot,
            "pconfig": {"id": f"{name}_plot", "title": f"kerrata: {title}", **settings},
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
