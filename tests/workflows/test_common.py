import gzip
import lzma
import tempfile
import unittest
from pathlib import Path

from merge_stats import merge
from sample_sheet import SheetError, read_sheet
from split_reads import split

CLEAN = "sample,fastq_1,fastq_2\n007,a.fq,\nZoë,a.fq,b.fq\n007,b.fq,\n"
RECORDS = [f"@r{i} note\nACGT\n+\n@+II\n" for i in range(1000)]


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        for name in ("a.fq", "b.fq"):
            self.write(name, "".join(RECORDS))

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def rows(self, content, chunk_size="4G"):
        return read_sheet(self.write("sheet.csv", content), chunk_size)


class SampleSheet(InFolder):
    def test_rows_of_one_sample_get_their_own_read_groups(self):
        first, second, third = self.rows(CLEAN)
        self.assertEqual(first.read_group, r"@RG\tID:007.1\tSM:007\tPL:ILLUMINA")
        self.assertEqual(third.read_group, r"@RG\tID:007.2\tSM:007\tPL:ILLUMINA")
        self.assertEqual(second.reads, [str(self.folder / "a.fq"), str(self.folder / "b.fq")])
        self.assertRegex(second.id, r"^[A-Za-z0-9_]+\.1$")

    def test_ways_of_saving_give_the_clean_result(self):
        header, body = CLEAN.split("\n", 1)
        for content in (
            CLEAN.encode("utf-8-sig"),
            CLEAN.replace(",", "\t").encode("utf-16"),
            CLEAN.replace("\n", "\r\n"),
            CLEAN.replace("\n", "\r"),
            CLEAN.replace(",", ";"),
            CLEAN.replace(",", " , "),
            CLEAN.replace("\n", "\n,,\n\n"),
            CLEAN.replace(",\n", "\n").rstrip(),
            CLEAN.replace("ë", "e\u0308"),
            f"Sample,FASTQ 1,Fastq2\n{body}",
            f"Run 12; sample, of May\n\n{header}\n{body}",
        ):
            with self.subTest(content):
                self.assertEqual(self.rows(content), self.rows(CLEAN))

    def test_faults_are_named(self):
        for content, message in (
            ("", "empty"),
            ("sample,fastq_1\n", "no samples"),
            ("name,fastq_1\nx,a.fq\n", "no column sample"),
            ("sample,reads\nx,a.fq\n", "no column fastq_1"),
            ("sample,fastq_1,mates\nx,a.fq,b.fq\n", "line 2: .* no column fastq_2"),
            (CLEAN + "x,lost.fq,\n", "line 5: no such file: lost.fq"),
            (CLEAN + ",a.fq,\n", "line 5: sample is empty"),
            (CLEAN + "../x,a.fq,\n", "line 5: sample has a slash"),
            (CLEAN + "007,a.fq,\n", "line 5: .* twice"),
            (CLEAN + "ZOË,a.fq,\n", "line 5: .* differ only in case"),
            (CLEAN + "x, y,a.fq,b.fq\n", "line 5: more cells"),
            (CLEAN.encode("cp1252"), "line 3: not UTF-8"),
        ):
            with self.subTest(content), self.assertRaisesRegex(SheetError, message):
                self.rows(content)

    def test_only_large_fastq_of_four_lines_is_split(self):
        self.assertEqual([row.chunks for row in self.rows(CLEAN, "10K")], [3, 5, 3])
        self.assertEqual([row.chunks for row in self.rows(CLEAN, "0")], [1, 1, 1])
        self.write("b.fq", "@r\nAC\nGT\n+\nII\nII\n" * 2000)
        self.assertEqual([row.chunks for row in self.rows(CLEAN, "10K")], [3, 1, 1])


class SplitReads(InFolder):
    def chunks(self, content):
        chunks = [self.folder / f"{number}.gz" for number in range(3)]
        split(self.write("reads", content), chunks)
        return [gzip.decompress(chunk.read_bytes()).decode() for chunk in chunks]

    def test_every_record_goes_to_one_chunk(self):
        chunks = self.chunks(lzma.compress("".join(RECORDS).encode()))
        self.assertEqual(sum(map(len, chunks)), len("".join(RECORDS)))
        for record in RECORDS:
            self.assertEqual(sum(chunk.count(record) for chunk in chunks), 1)

    def test_a_cut_file_is_refused(self):
        with self.assertRaisesRegex(SystemExit, "to its end"):
            self.chunks(gzip.compress("".join(RECORDS).encode())[:-4])

    def test_losing_step_is_refused(self):
        with self.assertRaisesRegex(SystemExit, "line 129"):
            self.chunks(RECORDS[0] + "\n" + "".join(RECORDS))


class MergeStats(unittest.TestCase):
    def test_counts_add_and_means_are_weighted(self):
        def stats(reads, sizes, mean, p99):
            return {
                "reads": reads,
                "sizes": sizes,
                "structures": {"anchors": reads},
                "entries_examined": {"mean": mean, "p99": p99},
            }

        merged = merge([stats(1, {"10": 1}, 8.0, 9), stats(3, {"9": 1, "10": 2}, 4.0, 5)])
        self.assertEqual(merged, stats(4, {"9": 1, "10": 3}, 5.0, 9))
        self.assertEqual(list(merged["sizes"]), ["9", "10"])
