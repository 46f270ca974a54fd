"""The other aligners: their fastest exact settings, their speed on a sample, and their hits."""

import re
import shutil
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from harness import Bench, Command, Job, Meter, note, run
from sequences import count_reads, sample_reads

Hits = set[tuple[object, ...]]


class Peer(ABC):
    title: str
    program: str
    last_index_file: str  # the suffix of the file that its build writes last
    most_mismatches = 32

    @abstractmethod
    def build_command(self, reference: Path, index: Path) -> Command: ...

    @abstractmethod
    def align_command(self, job: Job, index: Path, reads: Sequence[Path], sam: Path) -> Command: ...

    def index_path(self, bench: Bench, job: Job) -> Path:
        return bench.data / "peers" / f"{Path(job.reference).stem}.{self.program}"

    def has_index(self, bench: Bench, job: Job) -> bool:
        return Path(f"{self.index_path(bench, job)}{self.last_index_file}").exists()

    def index(self, bench: Bench, job: Job) -> Path:
        index = self.index_path(bench, job)
        if not self.has_index(bench, job):
            note(f"building {index}")
            index.parent.mkdir(exist_ok=True)
            run(self.build_command(bench.file(job.reference), index))
        return index

    def meter(self, bench: Bench, job: Job, first_sample: int) -> Meter:
        """Leaves out the time to load, and runs a sample that has grown until it is timeable."""
        index = self.index(bench, job)
        folder = Path(tempfile.mkdtemp(dir=bench.scratch))
        discard = folder / "discard.sam"
        discard.symlink_to("/dev/null")

        def command(wanted: int) -> tuple[int, Command]:
            count, reads = sample(replace(bench, scratch=folder), job, wanted)
            return count, self.align_command(job, index, reads, discard)

        load = bench.fastest(command(1)[1])
        total = count_reads(bench.file(job.reads[0]))
        # The time to load varies, so the sample must outweigh it, and in more than one run.
        aim = max(bench.peer_seconds, 3 * load)
        wanted = first_sample
        while True:
            count, align = command(wanted)
            seconds = max(min(run(align), run(align)) - load, 1e-3)
            if count == total or seconds >= 0.7 * aim:
                return lambda: count * len(job.reads) / max(run(align) - load, 1e-3)
            wanted = int(count * min(aim / seconds, 30))

    def rate(self, bench: Bench, job: Job, first_sample: int) -> float:
        return bench.best_rates([self.meter(bench, job, first_sample)])[0]

    def hits(self, bench: Bench, job: Job, reads: Sequence[Path]) -> Hits:
        sam = bench.scratch / "peer.sam"
        run(self.align_command(job, self.index(bench, job), reads, sam))
        return read_hits(sam, job)


class Bowtie(Peer):
    title, program, last_index_file = "Bowtie", "bowtie", ".rev.2.ebwt"
    most_mismatches = 3

    def build_command(self, reference: Path, index: Path) -> Command:
        return ["bowtie-build", "--threads", 2, reference, index]

    def align_command(self, job: Job, index: Path, reads: Sequence[Path], sam: Path) -> Command:
        report = {"all": ["-a"], "best": ["--best"], "strata": ["-a", "--best", "--strata"]}
        files: Command = reads if len(reads) == 1 else ["-X", 1000, "-1", reads[0], "-2", reads[1]]
        search: Command = ["-v", job.k, *report[job.report]]
        return ["bowtie", "-p", job.threads, *search, "-S", "-x", index, *files, sam]


class Columba(Peer):
    title, program, last_index_file = "Columba", "columba", ".meta"

    def __init__(self, metric: str = "hamming") -> None:
        self.metric = metric

    def build_command(self, reference: Path, index: Path) -> Command:
        return ["columba_build", "-r", index, "-f", reference, "-s", 1]

    def align_command(self, job: Job, index: Path, reads: Sequence[Path], sam: Path) -> Command:
        seed = min(10, job.length // (job.k + 2))
        identity = 100 * (job.length - job.k) // job.length
        # Its `best` writes the whole best stratum.
        report: Command = ["all", "-e", job.k] if job.report == "all" else ["best", "-I", identity]
        search: Command = ["-m", self.metric, "-s", 1, "-K", seed, "-a", *report]
        return ["columba", "-t", job.threads, *search, "-r", index, "-f", reads[0], "-o", sam]


class Bwa(Peer):
    title, program, last_index_file = "bwa mem", "bwa", ".sa"

    def build_command(self, reference: Path, index: Path) -> Command:
        return ["bwa", "index", "-p", index, reference]

    def align_command(self, job: Job, index: Path, reads: Sequence[Path], sam: Path) -> Command:
        return ["bwa", "mem", "-a", "-t", job.threads, "-o", sam, index, *reads]


class Minimap2(Peer):
    title, program, last_index_file = "minimap2 -x sr", "minimap2", ""

    def build_command(self, reference: Path, index: Path) -> Command:
        return ["minimap2", "-x", "sr", "-d", index, reference]

    def align_command(self, job: Job, index: Path, reads: Sequence[Path], sam: Path) -> Command:
        options: Command = ["-ax", "sr", "--secondary=yes", "-t", job.threads]
        return ["minimap2", *options, "-o", sam, index, *reads]


class Minibwa(Peer):
    title, program, last_index_file = "minibwa", "minibwa", ".mbw"

    def build_command(self, reference: Path, index: Path) -> Command:
        return ["minibwa", "index", reference, index]

    def align_command(self, job: Job, index: Path, reads: Sequence[Path], sam: Path) -> Command:
        return ["minibwa", "map", "-t", job.threads, "-o", sam, index, *reads]


class Strobealign(Peer):
    """It indexes on every run, which counts as its time to load."""

    title, program, last_index_file = "strobealign", "strobealign", ""

    def build_command(self, reference: Path, index: Path) -> Command:
        return ["ln", "-s", reference, index]

    def align_command(self, job: Job, index: Path, reads: Sequence[Path], sam: Path) -> Command:
        return ["strobealign", "-t", job.threads, "-r", 150, "-o", sam, index, *reads]


BOWTIE, COLUMBA = Bowtie(), Columba()
BWA, MINIBWA, STROBEALIGN = Bwa(), Minibwa(), Strobealign()
EXACT = (COLUMBA, BOWTIE)
INEXACT = (BWA, Minimap2())


def available(bench: Bench, peers: Iterable[Peer]) -> list[Peer]:
    return [peer for peer in peers if peer.program in bench.peers and shutil.which(peer.program)]


def sample(bench: Bench, job: Job, wanted: int) -> tuple[int, list[Path]]:
    files = [bench.scratch / f"sample{mate}.fq" for mate in range(len(job.reads))]
    for name, file in zip(job.reads, files, strict=True):
        count = sample_reads(bench.file(name), wanted, file)
    return count, files


def read_hits(sam: Path, job: Job) -> Hits:
    """For `best`, where programs break ties differently, a hit is a read and its mismatches."""
    hits: Hits = set()
    paired = len(job.reads) == 2
    with sam.open() as file:
        for line in file:
            if line.startswith("@"):
                continue
            name, flag_text, contig, position, _, cigar, _, mate, _ = line.split("\t", 8)
            flag = int(flag_text)
            if flag & 0x4 or (paired and flag & 0x42 != 0x42):
                continue
            name = name.split()[0].removesuffix("/1")
            if job.report != "best":
                clipped = re.match(r"\d+(?=[SH])", cigar)
                start = int(position) - (int(clipped[0]) if clipped else 0)
                hits.add((name, contig, start, flag & 0x10, mate if paired else None))
            else:
                hits.add((name,) if paired else (name, *re.findall(r"\tNM:i:(\d+)", line)))
    return hits


def compare(ours: Hits, theirs: Hits) -> str:
    if ours == theirs:
        return f"same {len(ours):,} hits"
    others = f", {len(theirs - ours):,} others" if theirs - ours else ""
    return f"{len(ours & theirs):,} of {len(ours):,} hits{others}"
