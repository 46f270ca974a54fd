// Reads BAM that htslib wrote.
#include <gtest/gtest.h>

#include "tests/support/alignments.hpp"
#include "tests/support/memory_source.hpp"
#include "tests/support/read_back.hpp"
#include "tests/support/test_index.hpp"

namespace kerrata::test {
namespace {

using namespace std::string_literals;

class BamInput : public testing::Test {
 protected:
  Source bam_of(const std::string& records) {
    write_bam(directory_ / "a.bam", "@HD\tVN:1.6\n@SQ\tSN:c\tLN:99\n" + records);
    return open_raw(directory_ / "a.bam");
  }

  static std::string unaligned(const std::string& name, int flags, const std::string& rest) {
    return name + '\t' + std::to_string(flags) + "\t*\t0\t0\t*\t*\t0\t0\t" + rest + '\n';
  }

 private:
  TempDirectory directory_;
};

TEST_F(BamInput, GivesBasesQualitiesFlagsAndTags) {
  EXPECT_EQ(reads_in(bam_of(unaligned("a", 4, "ACGTR=N\t!I~IIII\tRG:Z:x\tXB:B:s,1\tXI:i:7") +
                            unaligned("b", 516, "AC\t*") + unaligned("e", 4, "*\t*"))),
            "a||ACGTRNN|!I~IIII|4|RGZx\0XBBs\1\0\0\0\1\0XIC\7;b||AC||516|;e||||4|;"s);
  EXPECT_EQ(reads_in(bam_of("")), "");
}

TEST_F(BamInput, RestoresAlignedReadsOnceEach) {
  EXPECT_EQ(reads_in(bam_of("a\t16\tc\t1\t9\t5M\t*\t0\t0\tAACRB\t12345\n"
                            "a\t256\tc\t9\t0\t5M\t*\t0\t0\t*\t*\n"
                            "a\t2048\tc\t20\t0\t3H2M\t*\t0\t0\tAC\t12\n")),
            "a||VYGTT|54321|16|;");
}

TEST_F(BamInput, PutsTheFirstMateFirst) {
  EXPECT_EQ(reads_in(bam_of(unaligned("p", 141, "C\tI") + unaligned("p", 77, "A\tI")), nullptr,
                     {.interleaved = true}),
            "p||A|I|77|;p||C|I|141|;");
}

TEST_F(BamInput, IsPairedIfItsReadsAre) {
  const std::string pair = unaligned("p", 77, "A\tI") + unaligned("p", 141, "C\tI");
  EXPECT_TRUE(ReadSource(bam_of(pair), nullptr, {}).paired());
  const std::string single = unaligned("s", 4, "G\tI");
  for (const std::string& mixed : {pair + single + single, single + pair}) {
    EXPECT_NE(reads_in(bam_of(mixed)).find("both pairs and single reads"), std::string::npos);
  }
  const std::string apart = unaligned("q", 77, "A\tI") + pair + unaligned("q", 141, "A\tI");
  EXPECT_NE(reads_in(bam_of(apart)).find("samtools collate"), std::string::npos);
}

TEST_F(BamInput, RefusesCutAndDamagedRecords) {
  const std::size_t header = bytes_in(bam_of("")).size();
  const std::string plain = bytes_in(bam_of(unaligned("a", 4, "ACGT\tIIII\tRG:Z:x")));
  for (std::size_t size = 4; size < plain.size(); ++size) {
    EXPECT_EQ(reads_in(source_of(plain.substr(0, size), 3)),
              size < header    ? "error: in: the file ends inside its BAM header"
              : size == header ? ""
                               : "error: in: record 1: the file ends inside this record");
  }
  const auto with_byte = [&](std::size_t offset, char byte) {
    return reads_in(source_of(std::string(plain).replace(header + offset, 1, 1, byte)));
  };
  EXPECT_EQ(with_byte(3, 0x7F), "error: in: record 1: the record is over the limit of 64 MB");
  EXPECT_EQ(with_byte(20, 99), "error: in: record 1: the record is damaged");
  EXPECT_EQ(with_byte(37, 'x'), "error: in: record 1: the read's name is damaged");
  EXPECT_EQ(with_byte(41, 94), "error: in: record 1: a quality is over 93");
  EXPECT_EQ(with_byte(48, 'x'), "error: in: record 1: the record's tags are damaged");
}

}  // namespace
}  // namespace kerrata::test
