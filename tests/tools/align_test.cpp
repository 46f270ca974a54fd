// Single reads, from the command line to the records.
#include "tests/support/align_check.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

constexpr std::uint64_t kSeed = 20;

std::vector<std::string> sample_reads(Random& random, const std::vector<std::string>& contigs,
                                      int k) {
  std::vector<std::string> reads = {"", std::string(k, 'A'), "ACGTACGTACGTACGTACGTACGT"};
  while (reads.size() < 100) {
    const std::string& contig = contigs[random() % contigs.size()];
    const std::size_t length = reads.size() % 50 == 0 ? 2200 : between(random, 3 * k + 10, 200);
    const std::size_t last = contig.size() - length;
    const std::size_t start =
        reads.size() % 8 > 1 ? between(random, 0, last) : reads.size() % 8 * last;
    const std::string read =
        with_changes(random, contig.substr(start, length), between(random, 0, k + 1), "ACGTN");
    reads.push_back(random() % 2 == 0 ? read : reverse_complement_of(read));
  }
  return reads;
}

TEST(Align, WritesTheHitsOfAFullScanInEveryMode) {
  Random random(kSeed);
  std::vector<std::string> contigs = {repetitive_text(random, 20000),
                                      repetitive_text(random, 6000)};
  contigs.push_back(with_changes(random, contigs[0].substr(0, 5000), 40, "ACGTN"));
  const AlignDirectory directory(contigs, "--read-length 60");
  for (const int k : {0, 3, 8}) {
    const std::vector<std::string> reads = sample_reads(random, contigs, k);
    const AlignCheck check(directory, {k}, reads);
    for (const ReportMode& mode : std::vector<ReportMode>{{"all"},
                                                          {"best"},
                                                          {"strata"},
                                                          {"all", 1},
                                                          {"all", 12},
                                                          {"strata", 2},
                                                          {"best", kUnlimited, 1},
                                                          {"strata", kUnlimited, 3},
                                                          {"all", 2, 5}}) {
      check.run(mode);
    }
    AlignCheck(directory, {.k = k, .strands = Strands::kReverse}, reads).run({"all"});
    AlignCheck(directory, {.k = k, .strands = Strands::kForward}, reads).run({"best"});
  }
}

TEST(Align, StreamsAReadWithMoreHitsThanASearchHolds) {
  Random random(kSeed);
  const AlignDirectory directory({with_changes(random, std::string(80000, 'A'), 300)});
  const AlignCheck check(directory, {1}, {std::string(20, 'T')});
  check.run({"all"});
  check.run({"strata", 70000});
  check.run({"best", kUnlimited, 70000});
}

TEST(Align, CoversTheCopiesOfARepeatEvenly) {
  Random random(kSeed);
  const std::string unit = random_text(random, 100);
  std::string contig;
  for (int copy = 0; copy < 40; ++copy) contig += random_text(random, 50) + unit;
  const AlignDirectory directory({contig});
  write_file(directory / "reads.fq", fastq_of(std::vector<std::string>(8000, unit)));
  std::map<std::int64_t, int> reads_at;
  for (const auto& records : records_by_read(directory.align("reads.fq")))
    ++reads_at[records[0].position];
  EXPECT_EQ(reads_at.size(), 40U);
  for (const auto& [position, reads] : reads_at) EXPECT_NEAR(reads, 200, 80) << position;
}

TEST(Align, LowersMapqWithTheRunnersUpInEveryMode) {
  Random random(kSeed);
  std::string contig;
  std::vector<std::string> reads;
  for (const int runners_up : {0, 1, 5, 1000}) {
    contig += reads.emplace_back(random_text(random, 100));
    for (int copy = 0; copy < runners_up; ++copy) contig += with_changes(random, reads.back(), 1);
  }
  const AlignDirectory directory({contig});
  write_file(directory / "reads.fq", fastq_of(reads));
  for (const std::string mode :
       {"best", "strata", "all", "all --max-hits 1", "best --drop-above 1"}) {
    std::vector<int> mapqs;
    for (const auto& records : records_by_read(directory.align("reads.fq --report " + mode))) {
      mapqs.push_back(records[0].mapq);
    }
    EXPECT_EQ(mapqs, std::vector({60, 24, 18, 3})) << mode;
  }
}

TEST(Align, ShowsTiesInNhOnRequest) {
  Random random(kSeed);
  const std::string thrice = random_text(random, 60);
  const std::string once = random_text(random, 60);
  const AlignDirectory directory({thrice + once, thrice, thrice});
  write_file(directory / "reads.fq", fastq_of({thrice, once}));
  const auto counts = [&](const std::string& options) {
    const auto records = records_by_read(directory.align("reads.fq " + options));
    return records[0][0].tags.at("NH") + records[1][0].tags.at("NH");
  };
  EXPECT_EQ(counts(""), "11");
  EXPECT_EQ(counts("--nh-ties"), "21");
  EXPECT_EQ(counts("--nh-ties --report strata"), "31");
}

TEST(Align, GivesTheSameRecordsOnAnyThreads) {
  Random random(kSeed);
  const std::string contig = repetitive_text(random, 30000);
  const AlignDirectory directory({contig});
  std::vector<std::string> reads;
  while (reads.size() < 4000) reads.push_back(contig.substr(between(random, 0, 29000), 50));
  write_file(directory / "reads.fq", fastq_of(reads));
  for (const std::string input : {"reads.fq", "reads.fq --report all --max-hits 20"}) {
    const std::string expected = without_header(directory.align(input + " -t1"));
    for (const char* threads : {" -t2", " -t7"}) {
      EXPECT_TRUE(without_header(directory.align(input + threads)) == expected) << input << threads;
    }
  }
}

TEST(Align, WritesTheGoldenSam) {
  const AlignDirectory directory(
      {"GATTACAGGCTCCATGAACGTTTAGCCGTANNCCGGAATTCAGT", "TTGACCGCATATCGGACTAAGC"});
  write_file(directory / "reads.fq",
             "@exact\tBC:Z:AC GT XI:i:-7\nTTGATTACAGGCTCCAG\n+\nABCDEFGHIJ#######\n"
             "@reverse\ncatagTCCRATATGCGA\n+\n0123456789:;<=>?@\n"
             "@@none 1:N:0:ACGT\nCCCCCCCCCCCCCCCCC\n+\nIIIIIIIIIIIIIIIII\n"
             "@short\nACGT\n+\nIIII\n"
             "@\n\n+\n\n");
  const std::string sam = directory.align(
      "reads.fq -k1 --trim5 2 --trim3 1 --keep-tags --read-group $'@RG\\tID:a b\\tSM:s'");
  EXPECT_EQ(sam.substr(0, sam.find("\tVN:", 20)),
            "@HD\tVN:1.6\tSO:unsorted\tGO:query\n@SQ\tSN:c0\tLN:44\n@SQ\tSN:c1\tLN:22\n"
            "@RG\tID:a b\tSM:s\n@PG\tID:kerrata\tPN:kerrata");
  EXPECT_NE(sam.find(" --read-group @RG\\tID:a b\\tSM:s\n"), std::string::npos);
  EXPECT_EQ(without_header(sam),
            "exact\t0\tc0\t1\t60\t2S14M1S\t*\t0\t0\tTTGATTACAGGCTCCAG\tABCDEFGHIJ#######\t"
            "NM:i:0\tMD:Z:14\tNH:i:1\tRG:Z:a b\tBC:Z:AC GT\tXI:i:-7\n"
            "reverse\t16\tc1\t6\t55\t1S14M2S\t*\t0\t0\tTCGCATATYGGACTATG\t@?>=<;:9876543210\t"
            "NM:i:1\tMD:Z:7C6\tNH:i:1\tRG:Z:a b\n"
            "_none\t4\t*\t0\t0\t*\t*\t0\t0\tCCCCCCCCCCCCCCCCC\tIIIIIIIIIIIIIIIII\tRG:Z:a b\n"
            "short\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\tRG:Z:a b\n"
            "*\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\tRG:Z:a b\n");
}

}  // namespace
}  // namespace kerrata::test
