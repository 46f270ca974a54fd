#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cctype>

#include "io/limits.hpp"
#include "stages/text/text_builder.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

std::vector<std::string> gappy_contigs(Random& random) {
  std::vector<std::string> contigs(between(random, 1, 60));
  for (std::string& contig : contigs) {
    for (std::size_t parts = between(random, 1, 6); parts > 0; --parts) {
      const std::size_t length = between(random, 1, random() % 8 == 0 ? 900 : 5);
      contig += random_text(random, length, random() % 3 == 0 ? "NNNnRy-" : "ACGTUacgtu");
    }
  }
  return contigs;
}

TEST(Text, AgreesWithThePlainContigs) {
  for (int seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::vector<std::string> contigs = gappy_contigs(random);
    const TestIndex index(contigs);
    const TextView text = index.text();
    std::string plain;
    std::vector<Locus> loci;
    ASSERT_EQ(text.contig_count(), contigs.size());
    for (std::size_t contig = 0; contig < contigs.size(); ++contig) {
      EXPECT_EQ(text.contig_name(contig), fmt::format("c{}", contig));
      EXPECT_EQ(text.contig_begin(contig), plain.size());
      EXPECT_EQ(text.contig_length(contig), contigs[contig].size());
      for (const char letter : contigs[contig]) {
        loci.push_back({contig, plain.size() - text.contig_begin(contig)});
        plain += static_cast<char>(std::toupper(letter) == 'U' ? 'T' : std::toupper(letter));
      }
    }
    ASSERT_EQ(text.size(), plain.size());
    std::uint64_t reach = 0;  // the letters from a position to the end of its segment
    std::uint64_t next_end = plain.size();
    std::uint64_t letters = 0;
    for (std::uint64_t at = plain.size(); at-- > 0;) {
      const int code = encode(Alphabet::kDna, plain[at]);
      if (at + 1 < plain.size() && loci[at + 1].offset == 0) reach = 0;
      reach = code < 0 ? 0 : reach + 1;
      if (code >= 0) next_end = at + reach;
      letters += code >= 0;
      ASSERT_EQ(text.letter(at), std::max(code, 0));
      ASSERT_EQ(text.locate(at).contig, loci[at].contig);
      ASSERT_EQ(text.locate(at).offset, loci[at].offset);
      ASSERT_EQ(text.in_one_segment(at, std::max<std::uint64_t>(reach, 1)), code >= 0);
      ASSERT_FALSE(text.in_one_segment(at, reach + 1));
      ASSERT_EQ(text.segment_from(at).end, next_end);
      std::string piece = "x";
      text.append_letters(at, std::min<std::uint64_t>(at + 70, plain.size()), piece);
      ASSERT_EQ(piece, "x" + plain.substr(at, 70));
    }
    EXPECT_EQ(index.plan().text.letters, letters);
    EXPECT_EQ(text.word(text.size()), 0);
    EXPECT_EQ(text.segment_from(text.size()).begin, text.size());
    EXPECT_FALSE(text.in_one_segment(text.size(), 1));
    EXPECT_FALSE(text.in_one_segment(~std::uint64_t{0}, 2));
  }
}

std::string whole(const TestIndex& index) {
  std::string letters;
  index.text().append_letters(0, index.text().size(), letters);
  return letters;
}

TEST(Text, KeepsProteinAndEveryByte) {
  EXPECT_EQ(whole(TestIndex({"mkvLU*", "XW-Z"}, Alphabet::kProtein)), "MKVLU*XW-Z");
  std::string bytes;
  for (int byte = 0; byte < 256; ++byte) bytes += static_cast<char>(byte);
  const TestIndex index({bytes}, Alphabet::kBytes);
  EXPECT_EQ(whole(index), bytes);
  EXPECT_TRUE(index.text().in_one_segment(0, 256));
}

// The warnings, then the error if there is one.
std::string messages(const std::vector<std::pair<std::string, std::string_view>>& records) {
  const TempDirectory directory;
  StageWriter output(directory.path(), "text");
  std::string said;
  TextBuilder builder(Alphabet::kDna, output, directory.path(),
                      [&](const std::string& warning) { said += warning + "\n"; });
  try {
    int number = 0;
    for (const auto& [name, letters] : records) {
      builder.begin_contig(name, "record " + std::to_string(++number));
      builder.append(letters);
    }
    builder.finish();
  } catch (const Error& error) {
    said += error.what();
  }
  return said;
}

TEST(Text, WarnsOnceOfEachFlaw) {
  EXPECT_EQ(messages({{"a", "ACGTNRYX"}, {"b|c:1*", "NN"}}), "");
  EXPECT_EQ(messages({{"a", ""}, {"b", "AC"}, {"c", ""}}),
            "record 1: contig 'a' is empty and was skipped (and 1 more like it)\n");
  EXPECT_NE(messages({{"a(1)", "AC"}}).find("SAM forbids"), std::string::npos);
  EXPECT_NE(messages({{"a", "ACGTACGTEACGT"}}).find("kept as gaps"), std::string::npos);
}

TEST(Text, RefusesDuplicatesProteinAndLongContigs) {
  EXPECT_EQ(messages({{"a", "A"}, {"b", "C"}, {"b", "G"}, {"a", "T"}}),
            "record 3: duplicate contig name 'b', first used at record 2");
  EXPECT_NE(messages({{"p", "MKVLAAGIVEQ"}}).find("--alphabet protein"), std::string::npos);
  const Mapping untouched(kMaxContigLength + 1);
  const std::string_view huge(reinterpret_cast<char*>(untouched.data()), kMaxContigLength + 1);
  EXPECT_NE(messages({{"a", huge}}).find("limit of 2147483647"), std::string::npos);
}

}  // namespace
}  // namespace kerrata::test
