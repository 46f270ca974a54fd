// The FASTQ, FASTA and pattern readers, on clean files, their variants and their faults.
#include <gtest/gtest.h>

#include <vector>

#include "io/limits.hpp"
#include "tests/support/memory_source.hpp"
#include "tests/support/read_back.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

using namespace std::string_literals;
using Cases = std::vector<std::pair<std::string, std::string>>;

std::string replaced(const std::string& text, char from, const std::string& to) {
  std::string out;
  for (const char c : text) out += c == from ? to : std::string(1, c);
  return out;
}

std::string widened(const std::string& text, const std::string& before, const std::string& after) {
  std::string out;
  for (const char c : text) out += before + c + after;
  return out;
}

std::vector<std::string> variants_of(const std::string& clean) {
  return {clean,
          replaced(clean, '\n', "\r\n"),
          replaced(clean, '\n', "\r"),
          replaced(clean, '\n', "\r\r\n"),
          replaced(clean, '\n', " \t\n"),
          replaced(clean, '\n', " \n"),
          replaced(clean, '\n', "\u00A0\n"),
          replaced(clean, '\n', "\xA0\n"),
          replaced(clean, '\n', "\u200B\u2009\n"),
          replaced(clean, '>', ">\u00A0"),
          replaced(clean, '>', "--\n>"),
          clean + "--\n",
          replaced(clean, '\n', "\n\n"),
          replaced(clean, '\n', "\n  "),
          replaced(clean, '>', "> "),
          replaced(clean, '>', "\xEF\xBB\xBF>"),
          clean.substr(0, clean.size() - 1),
          "\n\n" + clean,
          "\xEF\xBB\xBF" + clean,
          "\xFF\xFE" + widened(replaced(clean, '\n', "\r\n"), "", "\0"s),
          "\xFE\xFF" + widened(clean, "\0"s, ""),
          widened(clean, "", "\0"s),
          widened(clean, "\0"s, ""),
          "\xFF\xFE\0\0"s + widened(clean, "", "\0\0\0"s)};
}

std::string as_reads(Source source) { return reads_in(std::move(source)); }
std::string as_dna(Source source) { return contigs_in(std::move(source)); }
std::string as_protein(Source source) { return contigs_in(std::move(source), Residues::kProtein); }
std::string as_patterns(Source source) { return patterns_in(std::move(source)); }
std::string as_byte_patterns(Source source) { return patterns_in(std::move(source), std::nullopt); }
using Reader = std::string (*)(Source);

void expect_in_all_variants(Reader reader, const std::string& clean, const std::string& expected) {
  for (const std::string& variant : variants_of(clean)) {
    for (const std::size_t step : {1UL, 5UL, kAtOnce}) {
      EXPECT_EQ(reader(source_of(variant, step)), expected) << testing::PrintToString(variant);
    }
  }
}

// The second of each case is the result, or the start of the message after the file's name.
void expect_cases(Reader reader, const Cases& cases) {
  for (const auto& [input, expected] : cases) {
    for (const std::size_t step : {3UL, kAtOnce}) {
      std::string result = reader(source_of(input, step));
      if (result.starts_with("error: in: ") && !expected.empty())
        result = result.substr(11, expected.size());
      EXPECT_EQ(result, expected) << testing::PrintToString(input);
    }
  }
}

// Gives `head`, then `unit` for ever.
class Endless : public ByteSource {
 public:
  Endless(std::string head, std::string unit)
      : ByteSource("in"), next_(std::move(head)), block_(tandem_repeat(unit, unit.size() << 16)) {}

 private:
  std::size_t produce(char* data, std::size_t most) override {
    if (next_.empty()) next_ = block_;
    const std::size_t bytes = next_.copy(data, most);
    next_.erase(0, bytes);
    return bytes;
  }

  std::string next_;
  std::string block_;
};

Source endless(const std::string& head, const std::string& unit) {
  return std::make_unique<Endless>(head, unit);
}

TEST(Reads, AreTheSameHoweverTheFileWasSaved) {
  expect_in_all_variants(
      as_reads,
      "@a x  y\nACGTACGTACGTACGTAC\n+\n@IIIIIIIIIIIIIIII~\n@e\n\n+\n\n@b\nacuR.E\n+b\n+!!!!!\n",
      "a|x  y|ACGTACGTACGTACGTAC|@IIIIIIIIIIIIIIII~;e|||;b||ACTRNN|+!!!!!;");
  expect_in_all_variants(as_reads, ">a x\nAC GT\nacgtacgtacgtacgtn\n>e\n>b\nU\n",
                         "a|x|ACGTACGTACGTACGTACGTN|;e|||;b||T|;");
}

TEST(Reads, AreTheSameWrappedOrNotAndInChunksOfAnySize) {
  Random random(7);
  std::string plain, wrapped, expected;
  for (int i = 0; i < 6000; ++i) {
    const std::string name = random_text(random, between(random, 1, 40), "abc:@+/");
    const std::string bases = random_text(random, between(random, 0, 300), "ACGTN");
    const std::string qualities = random_text(random, bases.size(), "@+!I~>");
    const auto wrap = [&](const std::string& text) {
      std::string out;
      const std::size_t width = between(random, 1, 200);
      for (std::size_t at = 0; at < text.size(); at += width) out += text.substr(at, width) + '\n';
      return out;
    };
    plain += '@' + name + '\n' + bases + "\n+\n" + qualities + '\n';
    wrapped += '@' + name + '\n' + wrap(bases) + '+' + name + '\n' + wrap(qualities);
    expected += name + "||" + bases + '|' + qualities + ';';
  }
  for (const std::size_t most : {1, 7, 1000000}) {
    EXPECT_TRUE(reads_in(source_of(plain), nullptr, {}, most) == expected) << most;
    EXPECT_TRUE(reads_in(source_of(wrapped), nullptr, {}, most) == expected) << most;
  }
}

TEST(Reads, ComeInChunksOfBoundedCountAndSize) {
  ReadSource source(endless("", "@r\nACGTACGT\n+\nIIIIIIII\n"), nullptr, {});
  ReadChunk chunk;
  ASSERT_TRUE(source.take(chunk, 5));
  EXPECT_EQ(chunk.parse().size(), 5);
  ASSERT_TRUE(source.take(chunk, kAtOnce));
  EXPECT_LT(chunk.parse().size(), ReadSource::kChunkBytes / 20);
}

TEST(Reads, AreRefusedWithLineAndCause) {
  const std::string good = "@g\nACGT\n+\nIIII\n";
  const std::string bases(20, 'A');
  expect_cases(
      as_reads,
      {{"", ""},
       {" \n\n", ""},
       {good + "@r\nAC1T\n+\nIIII\n", "line 6: the digit '1' in a sequence"},
       {good + "@r\nAC\nG\0\n+\nIIII\n"s, "line 7: byte 0x00 in a sequence"},
       {good + "@r\nACGT\n+s\nIIII\n", "line 7: the '+' title 's' differs from the '@' title 'r'"},
       {good + "@r\nACGT\n+\nI II\n", "line 8: the quality ' ' is outside '!' to '~'"},
       {"@r\n" + bases + "\n+\n" + bases.substr(1) + "\x7F\n", "line 4: the quality byte 0x7F"},
       {"@r\n" + bases + "\n+\n\xC3" + bases.substr(1) + "\n", "line 4: the quality byte 0xC3"},
       {"@r\nA CGT\n+\nIIIII\n", "line 4: 5 qualities for 4 bases"},
       {"@r\nACGT\n+\nIII\n" + good, "line 4: 3 qualities for 4 bases"},
       {"@r\nACGT\n+\nIIII" + good, "line 4: 6 qualities for 4 bases (is a header glued"},
       {"@r\nACGT\n+\nIIII\nIIII\n", "line 5: expected a FASTQ title that starts with '@'"},
       {"@r\nACGT\n" + good, "line 1: this record has no '+' line"},
       {"@r\nAC1T\n+\nIIII\n@cut", "line 2: the digit"},
       {">r\nACGT>s\nAC\n", "line 2: a header is glued to a sequence line"},
       {">r\n26 26 18\n", "line 2: the digit '2' in a sequence"},
       {">r\nACGT\n" + good, "line 3: a FASTQ record in a FASTA file"},
       {good + "--\n" + good, "g||ACGT|IIII;g||ACGT|IIII;"},
       {"@r\nAC\n+\n--\n", "r||AC|--;"},
       {">r\t" + bases + "\n>s\t" + bases, "line 1: the sequence is on the title line"},
       {">r UMI ACGTACGT\n", "r|UMI ACGTACGT||;"},
       {"@r\nT0123.12\n+\n!IIIIIII\n",
        "line 2: the digit '0' in a sequence; this looks like SOLiD"},
       {"ACGT\n", "line 1: not FASTQ, FASTA or BAM"},
       {"@HD\tVN:1.6\n", "this is SAM, not FASTQ, FASTA or BAM"},
       {"\xFF\xFE@\0r"s, "the UTF-16 text is cut short"},
       {"\xFF\xFE@\0\0\xDC\n\0"s, "the UTF-16 text is damaged"},
       {"\xFF\xFE>\0\xE9\0\xAC\x20\x3E\xD8\xEC\xDD"s, "é€🧬|||;"}});
  for (std::size_t size = 1; size < good.size() - 1; ++size) {
    EXPECT_EQ(as_reads(source_of(good + good.substr(0, size))).substr(0, 51),
              "error: in: line 5: the file ends inside this record")
        << size;
  }
}

TEST(Reads, ArePairedByNameAndNumber) {
  const auto paired = [](const std::string& first, const std::string& second) {
    return reads_in(source_of(first, kAtOnce, "one"), source_of(second, kAtOnce, "two"), {}, 2);
  };
  EXPECT_EQ(paired(">a/1\nA\n>b.1\nC\n>c_1\nG\n>d.1 1:N\nT\n",
                   ">a/2\nT\n>b.2\nG\n>c_2\nC\n>d.1 2:N\nA\n"),
            "a||A|;a||T|;b||C|;b||G|;c||G|;c||C|;d.1|1:N|T|;d.1|2:N|A|;");
  EXPECT_EQ(paired(">a\nA\n>b.1\nC\n", ">a\nA\n\n>c.2\nC\n"),
            "error: two: line 4: the mates' names differ: 'c.2' here, 'b.1' at one: line 3; if the "
            "order is right, give --ignore-mate-names");
  EXPECT_EQ(paired(">a\nA\n>b\nC\n", ">a\nA\n"),
            "error: one: line 3: this read has no mate: two has fewer reads");
  EXPECT_EQ(paired("", ">a\nA\n"),
            "error: two: line 1: this read has no mate: one has fewer reads");
  EXPECT_EQ(reads_in(source_of(">a/1\nA\n>a/2\nC\n"), nullptr, {.interleaved = true}, 1),
            "a||A|;a||C|;");
  EXPECT_EQ(
      reads_in(source_of(">a\nA\n>a\nC\n>b\nG\n"), nullptr, {.interleaved = true}),
      "error: in: line 5: this read has no mate: the interleaved file has an odd number of reads");
  EXPECT_EQ(as_reads(source_of(">a/1\nA\n")), "a/1||A|;");
}

TEST(Reads, LoseTheNumbersOfMatesAndNothingElse) {
  const auto name_of = [](const std::string& first, const std::string& second, bool ignore) {
    const std::string both = reads_in(source_of('>' + first + "\n>" + second), nullptr,
                                      {.interleaved = true, .ignore_mate_names = ignore});
    const std::string name = both.substr(0, both.find('|'));
    return both == name + "|||;" + name + "|||;" ? name : "refused";
  };
  for (const auto [first, second, name] : {std::array{"r/1:ACGT", "r/2:ACGT", "r:ACGT"},
                                           {"r/1_ACGT", "r/2_ACGT", "r_ACGT"},
                                           {"r/1", "r/3", "r"},
                                           {"SRR9.7.1", "SRR9.7.3", "SRR9.7"},
                                           {"r/1:ACGT", "r/2:ACGA", "refused"},
                                           {"SRR9.1", "SRR9.3", "refused"},
                                           {"r/10", "r/20", "refused"},
                                           {"left", "right", "refused"}}) {
    EXPECT_EQ(name_of(first, second, false), name) << first;
  }
  EXPECT_EQ(name_of("left/1", "right/2", true), "left");
}

TEST(Reads, HavePhred64NoticedAndConverted) {
  const auto looks = looks_like_phred64;
  EXPECT_TRUE(looks("hhhB"));
  EXPECT_TRUE(looks("YY;"));
  for (const char* phred33 : {"", "IIII", "FF:F", "SSSK", "~~~~", "~~h#"})
    EXPECT_FALSE(looks(phred33)) << phred33;
  EXPECT_EQ(reads_in(source_of("@r\nACGT\n+\nh@;~\n"), nullptr, {.phred64 = true}),
            "r||ACGT|I!!_;");
  EXPECT_EQ(reads_in(source_of("@r\nACGT\n+\nII#I\n"), nullptr, {.phred64 = true}),
            "error: in: line 4: the quality '#' is not Phred+64; leave out --phred64");
}

TEST(Reference, IsTheSameHoweverTheFileWasSaved) {
  expect_in_all_variants(as_dna, ">c1 first\nACGTacgtNNnnACGTAC\nAC GT\tRy-u\n>empty\n>c|2\nX\n",
                         "c1=ACGTACGTNNNNACGTACACGTRY-U;empty=;c|2=X;");
  expect_in_all_variants(as_protein, ";a comment\n>p\nMKleQ*\n;another\nZ\n", "p=MKLEQ*Z;");
}

TEST(Reference, ComesInBoundedPiecesAndMayBeSkipped) {
  Random random(3);
  const std::string letters = random_text(random, 1'000'000, "ACGTN");
  const std::string file = ">a\n" + letters + "\n>b\n" + letters + "\n>c\nA";
  EXPECT_TRUE(as_dna(source_of(file)) == "a=" + letters + ";b=" + letters + ";c=A;");
  ReferenceReader reader(source_of(file), Residues::kDna);
  ASSERT_TRUE(reader.next_contig());
  EXPECT_LE(reader.next_letters().size(), 256 << 10);
  ASSERT_TRUE(reader.next_contig() && reader.next_contig());
  EXPECT_EQ(reader.where(), "in: line 5");
}

TEST(Reference, IsRefusedWithLineAndCause) {
  expect_cases(as_dna,
               {{"@r\nACGT\n+\nIIII\n", "line 1: this is FASTQ"},
                {"\nACGT\n", "line 2: not FASTA"},
                {">\nACGT\n", "line 1: the title has no name"},
                {">a\0b\nACGT\n"s, "line 1: byte 0x00 in a title"},
                {">a\nAC\nACGTACGTACGTACGTACGT>b\nAC\n", "line 3: a header is glued"},
                {">a\n1 acgt\n", "line 2: the digit '1' in a sequence"},
                {">a\nACGT\n>p\nMKVLAAGIVPEQ\n", "line 4: this is protein"},
                {">p\nM\nL\nE\n", "line 1: this is protein"},
                {">a\nACGTEACGT\n", "a=ACGTEACGT;"},
                {">a\nACGTACGTACGTACGTACGTEEE\nACGT\n", "line 2: this is protein"},
                {">a\nACGTACGTACGTACGTACGTACGTACGTEEE\n", "a=ACGTACGTACGTACGTACGTACGTACGTEEE;"},
                {">a\nSequence unavailable\n>b\nAC\n", "a=;b=AC;"},
                {">a ACGTACGTACGT\n", "line 1: the sequence is on the title line"},
                {"PK\3\4", "this is a zip archive"}});
  expect_cases(as_protein, {{">p\nMK-L.\n", "p=MK-L.;"},
                            {">p\nMK\n--\n>q\nSequence unavailable\n", "p=MK;q=;"},
                            {">p\tMKTAYIAKQRQISF\n", "line 1: the sequence is on the title line"}});
}

TEST(Patterns, AreTheSameHoweverTheFileWasSaved) {
  expect_in_all_variants(as_patterns, "# primers\nACG TN\nac?\n", "=ACGTN;=ac?;");
  expect_in_all_variants(as_patterns, ">g1 x\nACGT\nAC\n>\nGG\n", "g1=ACGTAC;=GG;");
}

TEST(Patterns, AreVerbatimLinesForBytesAndElseAreChecked) {
  expect_cases(as_byte_patterns,
               {{"\xEF\xBB\xBF>a \r\n\r\n# \tb\\x00\n \nc", "=>a ;=# \tb\\x00;= ;=c;"}});
  expect_cases(as_patterns,
               {{">g\tACGTACGT\n", "line 1: the sequence is on the title line"},
                {"AC\n>g\nAC\n", "line 2: a FASTA title after patterns that have none"},
                {">g\nAC>h\nAC\n", "line 2: a header is glued"},
                {"@r\nAC\n+\nII\n", "line 1: this is FASTQ"}});
}

TEST(Limits, AreAllowedInFullAndEndEndlessInput) {
  const std::string longest(kMaxPatternLength, 'A');
  const std::string title(kMaxTitleBytes, 't');
  EXPECT_TRUE(as_reads(source_of('@' + title + '\n' + longest + "\n+\n" + longest)) ==
              title + "||" + longest + '|' + longest + ';');
  EXPECT_TRUE(as_patterns(source_of(longest)) == '=' + longest + ';');

  const std::string long_read = "error: in: line 1: the read is over the limit of 1000000 bases";
  const std::string long_title = "error: in: line 1: the title line is over the limit of 1 MB";
  const std::string long_pattern =
      "error: in: line 1: the pattern is over the limit of 1000000 letters";
  EXPECT_EQ(as_reads(source_of(">r\nA" + longest)), long_read);
  EXPECT_EQ(as_reads(endless("@r\n", "A")), long_read);
  EXPECT_EQ(as_reads(endless(">r\n", "ACGT\n")), long_read);
  EXPECT_EQ(as_reads(endless("@r\nA\n+\n", "I")), "error: in: line 4: more qualities than bases");
  EXPECT_EQ(as_reads(endless("@", "t")), long_title);
  EXPECT_EQ(as_dna(endless(">", "t")), long_title);
  EXPECT_EQ(as_patterns(source_of('A' + longest)), long_pattern);
  EXPECT_EQ(as_patterns(endless(">p\n", "A\n")), long_pattern);
  EXPECT_EQ(as_byte_patterns(endless("", "A")), long_pattern);
}

}  // namespace
}  // namespace kerrata::test
