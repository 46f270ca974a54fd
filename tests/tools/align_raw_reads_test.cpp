// Adapters, gaps, clipping and the presets, from the command line to the records.
#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "io/alignments/alignment_record.hpp"
#include "tests/stages/gaps/hard_contigs.hpp"
#include "tests/support/alignments.hpp"
#include "tests/support/edit_oracle.hpp"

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

std::size_t plain_adapter_start(const std::string& read, const std::string& adapter) {
  for (std::size_t start = 0; start + 3 <= read.size(); ++start) {
    const std::size_t overlap = std::min(adapter.size(), read.size() - start);
    std::size_t mismatches = 0;
    for (std::size_t i = 0; i < overlap; ++i)
      mismatches += adapter[i] != 'N' && read[start + i] != adapter[i];
    if (10 * mismatches <= overlap) return start;
  }
  return read.size();
}

TEST_F(RawReads, LoseTheLeftmostAdapter) {
  const std::array<std::string, 2> adapters = {kIllumina + "TTGCA", "CTGNCTCTTATA"};
  std::vector<std::string> reads;
  for (std::size_t i = 0; i < 300; ++i) {
    const std::string tail =
        with_changes(random, adapters[i % 2], random() % 5, "ACGTN") + random_text(random, 20);
    reads.push_back(piece(5 * i, between(random, 0, 70)) + tail.substr(0, between(random, 0, 50)));
  }
  const auto records = align(reads, fmt::format("-k0 --min-length 20 --adapter {} --adapter {}",
                                                adapters[0], adapters[1]));
  for (std::size_t i = 0; i < reads.size(); ++i) {
    const std::size_t left = std::min(plain_adapter_start(reads[i], adapters[0]),
                                      plain_adapter_start(reads[i], adapters[1]));
    const bool aligns = left >= 20 && genome.find(reads[i].substr(0, left)) != std::string::npos;
    const std::string clip =
        left < reads[i].size() ? fmt::format("{}S", reads[i].size() - left) : "";
    ASSERT_EQ(records[i][0].cigar, aligns ? fmt::format("{}M{}", left, clip) : "*") << reads[i];
  }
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

Alignment alignment_of(const SamRecord& record, const std::vector<std::string>& contigs) {
  Alignment alignment{.begin = static_cast<std::uint64_t>(record.position - 1), .cigar = {}};
  for (std::size_t contig = std::stoul(record.contig.substr(1)); contig-- > 0;)
    alignment.begin += contigs[contig].size();
  alignment.reverse = record.flags & kReverse;
  alignment.differences = std::stoi(record.tags.at("NM"));
  std::istringstream cigar(record.cigar);
  for (std::uint32_t length = 0; cigar >> length;) {
    const auto kind = static_cast<Cigar::Operation>(
        std::string_view("MIDNS").find(static_cast<char>(cigar.get())));
    if (kind != Cigar::kSoftClip) {
      alignment.cigar.append(kind, length);
    } else {
      (alignment.cigar.size() == 0 ? alignment.cigar.clipped_left : alignment.cigar.clipped_right) =
          length;
    }
  }
  alignment.complete();
  alignment.score = std::stoi(record.tags.at("AS"));
  return alignment;
}

std::string plain_md(const Alignment& alignment, const std::string& bases,
                     const std::string& text) {
  std::string md;
  int matches = 0;
  alignment.cigar.walk([&](auto kind, auto length, auto in_read, auto in_text) {
    const std::string facing = text.substr(alignment.begin + in_text, length);
    if (kind == Cigar::kDeletion) md += std::to_string(std::exchange(matches, 0)) + "^" + facing;
    for (std::size_t i = 0; kind == Cigar::kMatch && i < length; ++i, ++matches) {
      if (facing[i] != bases[in_read + i])
        md += std::to_string(std::exchange(matches, -1)) + facing[i];
    }
  });
  return md + std::to_string(matches);
}

TEST(GappedRecords, AreTrueAndTheSameInEveryFormatAndMode) {
  Random random(53);
  const std::vector<std::string> contigs = hard_contigs(random);
  const PlainReference reference(contigs);
  const AlignDirectory directory(contigs);
  std::vector<std::string> reads;
  while (reads.size() < 150) {
    const std::string read =
        with_edits(random, piece_of(random, contigs, between(random, 40, 140)), random() % 9);
    reads.push_back(
        strand_at_random(random, read + random_text(random, reads.size() % 4 == 0 ? 25 : 0)));
  }
  write_file(directory / "r.fq", fastq_of(reads));
  const std::string options = "r.fq --indels -k 5% --clip 25 --stats s.json --report ";
  const auto best = records_by_read(directory.align(options + "best"));
  const std::string sam = directory.align(options + "all");
  const auto all = records_by_read(sam);
  for (std::size_t i = 0; i < reads.size() && !testing::Test::HasFailure(); ++i) {
    SCOPED_TRACE(reads[i]);
    EXPECT_EQ(best[i][0].mapq, all[i][0].mapq);
    std::vector<Alignment> hits;
    for (const SamRecord& record : all[i]) {
      if (record.flags & kUnaligned) continue;
      const Alignment& hit = hits.emplace_back(alignment_of(record, contigs));
      reference.expect_sound(reads[i], hit);
      EXPECT_EQ(record.tags.at("MD"),
                plain_md(hit, hit.reverse ? reverse_complement_of(reads[i]) : reads[i],
                         reference.text()));
    }
    const int k = static_cast<int>(reads[i].size() / 20);
    if (reference.sites(reads[i], k, k).empty()) {
      EXPECT_EQ(hits.empty(), reference.windows(reads[i], 25, 1).empty());
    } else {
      reference.expect_all_sites(reads[i], k, k, hits);
    }
  }
  const auto stats = nlohmann::json::parse(read_file(directory / "s.json"));
  EXPECT_GT(std::min(stats.at("gapped"), stats.at("clipped")), 20);
  for (const std::string name : {"out.bam", "out.cram"}) {
    directory.align(fmt::format("{}all -o {}", options, name));
    EXPECT_EQ(without_header(decode(directory / name, directory / "ref.fa")), without_header(sam))
        << name;
  }
}

}  // namespace
}  // namespace kerrata::test
