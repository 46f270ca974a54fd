// What `kerrata align` makes of a read's own name and tags.
#include <fmt/core.h>

#include "tests/support/alignments.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

class AlignTags : public testing::Test {
 protected:
  // Writes in.bam, with one unaligned read.
  void write_read(const std::string& header, const std::string& bases, const std::string& tags) {
    write_bam(directory / "in.bam",
              fmt::format("@HD\tVN:1.6\n{}r\t4\t*\t0\t0\t*\t*\t0\t0\t{}\t{}\t{}\n", header, bases,
                          qualities, tags));
  }
  SamRecord first_record(const std::string& arguments) const {
    return records_by_read(directory.align(arguments + " --keep-tags")).at(0).at(0);
  }
  static std::string backwards(const std::string& text) { return {text.rbegin(), text.rend()}; }

  Random random{5};
  const AlignDirectory directory{{random_text(random, 500)}};
  const std::string read = directory.contigs()[0].substr(100, 30);
  const std::string qualities = random_text(random, 30, "0123456789");
};

TEST_F(AlignTags, ThoseWithALetterForEachBaseTurnWithTheRead) {
  const std::string turned = reverse_complement_of(read);
  write_read("", turned, fmt::format("OQ:Z:{0}\tU2:Z:{0}\tE2:Z:{1}\tQT:Z:{0}", qualities, turned));
  directory.align("in.bam --keep-tags -o reversed.bam");
  for (const std::string input : {"in.bam", "reversed.bam"}) {
    const SamRecord record = first_record(input);
    EXPECT_EQ(record.qualities, backwards(qualities));
    EXPECT_EQ(record.tags.at("OQ"), record.qualities);
    EXPECT_EQ(record.tags.at("U2"), record.qualities);
    EXPECT_EQ(record.tags.at("E2"), read);
    EXPECT_EQ(record.tags.at("QT"), qualities);
  }
  EXPECT_EQ(first_record("reversed.bam --strand forward").tags.at("OQ"), qualities);
}

TEST_F(AlignTags, ThoseThatNameAHeaderLineNeedIt) {
  write_read("@PG\tID:kerrata\tPN:old\n@PG\tID:trim\tPP:kerrata\n", read, "PG:Z:trim\tRG:Z:lost");
  const Outcome outcome = directory.shell("kerrata align ref.idx in.bam --keep-tags");
  EXPECT_EQ(
      occurrences(outcome.out, "@PG\tID:trim\tPP:kerrata\n@PG\tID:kerrata.1\tPN:kerrata\tPP:trim"),
      1U);
  EXPECT_EQ(occurrences(outcome.out, "\tPG:Z:trim"), 1U);
  EXPECT_EQ(occurrences(outcome.out, "RG:Z"), 0U);
  EXPECT_EQ(occurrences(outcome.err, "RG:Z:lost, which has no @RG line"), 1U);
}

TEST_F(AlignTags, OneOfTypeDIsRead) {
  write_read("", read, "XD:d:0.25\tBX:Z:A");
  EXPECT_EQ(first_record("in.bam").tags.at("XD"), "0.25");
  directory.align("in.bam --keep-tags -o out.cram");
  EXPECT_EQ(occurrences(decode(directory / "out.cram", directory / "ref.fa"), "XD:f:0.25\tBX:Z:A"),
            1U);
}

TEST_F(AlignTags, AnUnalignedReadHasThemInItsTitle) {
  write_read("", random_text(random, 30), "BX:Z:AC-1\tAS:i:3\tXI:i:7");
  directory.align("in.bam --keep-tags --unaligned u.fq");
  EXPECT_EQ(directory.shell("head -1 u.fq").out, "@r\tBX:Z:AC-1\tXI:i:7\n");
}

TEST_F(AlignTags, EachMateHasTheSumOfTheOthersGoodQualities) {
  const std::string second = reverse_complement_of(directory.contigs()[0].substr(200, 30));
  write_file(directory / "in.fq", fmt::format("@r\n{}\n+\n{}\n@r\n{}\n+\n0/!{}\n", read,
                                              std::string(30, 'I'), second, std::string(27, '~')));
  const auto pair = records_by_read(directory.align("in.fq --interleaved")).at(0);
  EXPECT_EQ(pair.at(0).tags.at("ms"), std::to_string(15 + 27 * 93));
  EXPECT_EQ(pair.at(1).tags.at("ms"), std::to_string(30 * 40));
}

TEST_F(AlignTags, AnAtSignInANameBecomesAnUnderscore) {
  write_file(directory / "in.fa", ">@one@run7.lane@2\n" + read);
  EXPECT_EQ(first_record("in.fa").name, "_one_run7.lane_2");
}

}  // namespace
}  // namespace kerrata::test
