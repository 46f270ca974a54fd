// Adapters, gaps, clipping and the presets, from the command line to the records.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "tests/stages/gaps/hard_contigs.hpp"
#include "tests/support/align_check.hpp"

namespace kerrata::test {
namespace {

const std::string kIllumina = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC";
const std::string kSmallRna = "TGGAATTCTCGGGTGCCAAGGAACTCCAGTCAC";

class RawReads : public testing::Test {
 protected:
  std::vector<std::vector<SamRecord>> align(const std::vector<std::string>& reads,
                                            const std::string& options) const {
    write_file(directory / "r.fq", fastq_of(reads));
    return records_by_read(directory.align("r.fq " + options));
  }
  // The primary records' CIGARs.
  std::string cigars(const std::vector<std::string>& reads, const std::string& options) const {
    std::string all;
    for (const auto& records : align(reads, options)) all += records[0].cigar + " ";
    return all;
  }
  std::string messages(const std::string& options) const {
    return directory.shell("kerrata align ref.idx r.fq " + options).err;
  }
  std::string piece(std::size_t begin, std::size_t length) const {
    return genome.substr(begin, length);
  }

  Random random{51};
  const std::string genome = random_text(random, 3000);
  const AlignDirectory directory{{genome}};
};

TEST_F(RawReads, LoseTheLeftmostAdapter) {
  const HitRules rules{.min_length = 20, .adapters = {kIllumina + "TTGCA", "CTGNCTCTTATA"}};
  std::vector<std::string> reads;
  for (std::size_t i = 0; i < 300; ++i) {
    const std::string tail = with_changes(random, rules.adapters[i % 2], random() % 5, "ACGTN") +
                             random_text(random, 20);
    reads.push_back(piece(5 * i, between(random, 0, 70)) + tail.substr(0, between(random, 0, 50)));
  }
  AlignCheck(directory, rules, reads).run({"best"});
}

TEST_F(RawReads, ShowTheirAdapterToAutoFromAFileOrAPipe) {
  const std::vector<std::string> reads = {piece(0, 22) + kSmallRna,
                                          reverse_complement_of(piece(90, 20)) + kSmallRna,
                                          piece(200, 16) + kSmallRna};
  EXPECT_EQ(cigars(reads, "--preset small-rna"), "22M33S 33S20M * ");
  EXPECT_NE(messages("--adapter auto").find("adapter: Illumina small RNA, TGGAATTCTCGG"),
            std::string::npos);
  EXPECT_EQ(without_header(directory.align("<(cat r.fq) --preset small-rna")),
            without_header(directory.align("r.fq --preset small-rna")));
  EXPECT_EQ(cigars(reads, "--preset small-rna --min-length 16"), "22M33S 33S20M 16M33S ");
  EXPECT_EQ(cigars(reads, "--preset small-rna --adapter " + kIllumina), "* * * ");
  align({piece(0, 50)}, "");
  EXPECT_NE(messages("--adapter auto").find("adapter: none"), std::string::npos);
}

TEST_F(RawReads, MayDifferInAShareOfTheirTrimmedLength) {
  const std::vector<std::string> reads = {with_changes(random, piece(0, 100), 4),
                                          with_changes(random, piece(0, 99), 4),
                                          with_changes(random, piece(0, 2000), 33)};
  EXPECT_EQ(cigars(reads, "-k 4%"), "100M * * ");
  EXPECT_EQ(cigars(reads, "-k4.05%"), "100M 99M * ");
  EXPECT_EQ(cigars({reads[0] + kIllumina}, "-k 3% --adapter auto"), "* ");
  for (const char* bad :
       {"-k 100%", "-k %", "-k 1.234%", "--adapter AC", "--preset wgs", "--clip 1"}) {
    EXPECT_EQ(directory.shell(std::string("kerrata align ref.idx r.fq ") + bad).status, 2) << bad;
  }
}

TEST_F(RawReads, PairAcrossGapsAndClips) {
  const std::string junk(40, 'N');
  const std::vector<std::string> firsts = {piece(100, 50) + piece(152, 50), piece(100, 60) + junk,
                                           piece(100, 60) + junk, piece(100, 60) + junk};
  const std::vector<std::string> seconds = {piece(300, 100), piece(300, 100), junk + piece(340, 60),
                                            piece(2000, 100)};
  std::vector<std::string> reversed;
  for (const std::string& read : seconds) reversed.push_back(reverse_complement_of(read));
  write_file(directory / "mates.fq", fastq_of(reversed));
  std::string seen;
  for (const auto& pair : align(firsts, "mates.fq --preset genomic --adapter none")) {
    seen += fmt::format("{} {} {} {} {}; ", pair[0].flags, pair[1].flags, pair[0].template_length,
                        pair[0].tags.at("AS"), pair[0].tags.at("MC"));
  }
  EXPECT_EQ(seen,
            "99 147 300 92 100M; 99 147 300 60 100M; 99 147 300 60 40S60M; 97 145 2000 60 100M; ");
}

TEST_F(RawReads, DrawAHintAtTheLikelyPreset) {
  std::vector<std::string> small;
  std::vector<std::string> overhanging;
  for (std::size_t i = 0; i < 40; ++i) {
    small.push_back(piece(30 * i, 22) + kSmallRna);
    overhanging.push_back(piece(30 * i, 80) + random_text(random, 20));
  }
  for (const auto& [reads, preset] :
       {std::pair(small, "--preset small-rna"), std::pair(overhanging, "--preset genomic")}) {
    align(reads, "");
    EXPECT_NE(messages("").find(preset), std::string::npos) << preset;
    EXPECT_NE(messages(preset).find("100.00%\nunaligned"), std::string::npos) << preset;
    EXPECT_EQ(messages(preset).find("--preset"), std::string::npos) << preset;
  }
}

TEST(Screen, GoesFromReadsToATableOfGuides) {
  Random random(52);
  const std::vector<std::string> guides = {random_text(random, 20), random_text(random, 21),
                                           random_text(random, 20)};
  const AlignDirectory directory({guides[0], guides[1], guides[2], guides[2]});
  std::vector<std::string> reads;
  for (std::size_t i = 0; i < 60; ++i) {
    reads.push_back(random_text(random, i % 9) + "ACCG" +
                    with_changes(random, guides[i % 3], i % 2) + "GTTTTAGAGC");
  }
  reads[0] = random_text(random, 40);
  write_file(directory / "r.fq", fastq_of(reads));
  EXPECT_NE(directory.shell("kerrata align ref.idx r.fq").err.find("--preset screen"),
            std::string::npos);
  directory.align("r.fq --preset screen --counts counts.tsv -t2");
  EXPECT_EQ(read_file(directory / "counts.tsv"), "c0\t19\nc1\t20\nc2\t0\nc3\t0\n");
}

TEST(GappedRecords, AreTrueAndTheSameInEveryFormatAndMode) {
  Random random(53);
  const std::vector<std::string> contigs = hard_contigs(random);
  const AlignDirectory directory(contigs);
  std::vector<std::string> reads;
  while (reads.size() < 150) {
    const std::string read =
        with_edits(random, piece_of(random, contigs, between(random, 40, 140)), random() % 9);
    reads.push_back(
        strand_at_random(random, read + random_text(random, reads.size() % 4 == 0 ? 25 : 0)));
  }
  const HitRules rules{.k = 5, .percent = true, .indels = true, .clip = 25};
  AlignCheck(directory, rules, reads).run({"best"});
  const std::string options = "1.fq --stats s.json --report all" + rules.arguments();
  const std::string sam = directory.align(options);
  const auto stats = nlohmann::json::parse(read_file(directory / "s.json"));
  EXPECT_GT(std::min(stats.at("gapped"), stats.at("clipped")), 20);
  for (const std::string name : {"out.bam", "out.cram"}) {
    directory.align(fmt::format("{} -o {}", options, name));
    EXPECT_EQ(without_header(decode(directory / name, directory / "ref.fa")), without_header(sam))
        << name;
  }
}

}  // namespace
}  // namespace kerrata::test
