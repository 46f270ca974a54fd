import tempfile
import unittest
from pathlib import Path

from make_report import counts, raw_read_shares
from merge_stats import merge
from sample_sheet import SheetError, read_sheet

CLEAN = "sample,fastq_1,fastq_2\n007,a.fq,\nZoë,c.fq,d.fq\n007,b.fq,\n"
RECORDS = [f"@r{i} note\nACGT\n+\n@+II\n" for i in range(1000)]


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        for name in ("a.fq", "b.fq", "c.fq", "d.fq", "e.fq"):
            self.write(name, "".join(RECORDS))

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def rows(self, content, chunk_size="4G"):
        self.warnings = []
        return read_sheet(self.write("sheet.csv", content), chunk_size, self.warnings.append)


class SampleSheet(InFolder):
    def test_rows_of_one_sample_get_their_own_read_groups(self):
        first, second, third = self.rows(CLEAN)
        self.assertEqual(first.read_group, r"@RG\tID:007.1\tSM:007\tPL:ILLUMINA")
        self.assertEqual(third.read_group, r"@RG\tID:007.2\tSM:007\tPL:ILLUMINA")
        self.assertEqual(second.reads, [str(self.folder / "c.fq"), str(self.folder / "d.fq")])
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
            ("sample,read1\nx,a.fq\n", "no column fastq_1; rename read1"),
            ("sample,fastq_1,other\nx,a.fq,b.fq\n", "line 2: .* 'other', but no column fastq_2"),
            ("sample,fastq_1,read2\nx,a.fq,b.txt\n", "line 2: .* read2 .*; name it fastq_2"),
            ("sample,fastq_1,fastq_2,R2\nx,a.fq,,b.fq\n", "r2 .*; name it fastq_2"),
            ("sample,fastq_1,platfrom\nx,a.fq,ONT\n", "platfrom .*; name it platform"),
            ("sample,fastq_1,platform\nx,a.fq,NovaSeq 6000\n", "'NovaSeq 6000'; .* ILLUMINA"),
            (CLEAN + "x\u00a01,e.fq,\n", "line 5: .* a no-break space"),
            (CLEAN + "x,e.fq\u200b,\n", "line 5: no such file: .* a zero width space"),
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

    def test_a_file_of_two_samples_draws_a_warning_under_any_name(self):
        (self.folder / "link.fq").hardlink_to(self.folder / "a.fq")
        self.assertEqual(len(self.rows(CLEAN + "x,link.fq,\n")), 4)
        self.assertEqual(len(self.warnings), 1)
        self.assertRegex(self.warnings[0], "line 5: .*link.fq is listed twice, for 007 and for x")

    def test_other_columns_are_ignored(self):
        (row,) = self.rows("sample,fastq_1,platform,md5_2,platform_unit\nx,a.fq,ont,f00,u\n")
        self.assertEqual(row.read_group, r"@RG\tID:x.1\tSM:x\tPL:ONT")
        self.assertEqual(self.warnings, [])

    def test_a_sample_that_fits_gets_one_job_and_others_get_parts_in_any_format(self):
        def jobs(chunk_size):
            sheet = CLEAN.replace("Zoë", "z") + "small,e.fq,\n"
            return [(row.job, row.chunks) for row in self.rows(sheet, chunk_size)]

        self.write("b.fq", b"\x50*M\x18" + bytes(22000))
        self.assertEqual(jobs("0"), [("007", 1), ("z", 1), ("007", 1), ("small", 1)])
        self.assertEqual(jobs("30K"), [("007.1", 1), ("z.1", 2), ("007.2", 1), ("small", 1)])
        self.assertEqual(jobs("10K"), [("007.1", 3), ("z.1", 5), ("007.2", 3), ("small.1", 3)])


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


class Report(unittest.TestCase):
    def test_adapters_gaps_and_clipping_show_only_where_there_are_some(self):
        stats = {"sample": "x", "reads": 200, "dropped": 0, "with_adapter": 50, "gapped": 0}
        self.assertEqual(raw_read_shares(stats), {"adapter trimmed": 25.0})
        self.assertEqual(counts(stats), {"reads": 200, "dropped": 0, "with_adapter": 50})
        self.assertEqual(raw_read_shares({"reads": 0, "gapped": 0}), {})
