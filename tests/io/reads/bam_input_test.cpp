// Reads BAM that htslib wrote.
#include <gtest/gtest.h>
#include <htslib/sam.h>

#include <fstream>

#include "tests/support/memory_source.hpp"
#include "tests/support/read_back.hpp"
#include "tests/support/test_index.hpp"

namespace kerrata::test {
namespace {

using namespace std::string_literals;

class BamInput : public testing::Test {
 protected:
  Source bam_of(const std::string& records) {
    std::ofstream(directory_ / "a.sam") << "@HD\tVN:1.6\n@SQ\tSN:c\tLN:99\n" << records;
    samFile* const in = sam_open((directory_ / "a.sam").c_str(), "r");
    samFile* const out = sam_open((directory_ / "a.bam").c_str(), "wb");
    sam_hdr_t* const header = sam_hdr_read(in);
    bam1_t* const record = bam_init1();
    EXPECT_EQ(sam_hdr_write(out, header), 0);
    while (sam_read1(in, header, record) >= 0) EXPECT_GE(sam_write1(out, header, record), 0);
    bam_destroy1(record);
    sam_hdr_destroy(header);
    sam_close(in);
    sam_close(out);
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
