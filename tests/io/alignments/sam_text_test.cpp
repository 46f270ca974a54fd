// The pieces of a record's text.
#include <gtest/gtest.h>

#include "io/alignments/alignment_record.hpp"
#include "io/alignments/sam_tags.hpp"

namespace kerrata {
namespace {

TEST(SamText, NumbersAreDecimal) {
  const auto expect_decimal = [](std::uint64_t value) {
    char text[kNumberRoom];
    ASSERT_EQ(std::string(text, put_number(text, value)), std::to_string(value));
    ASSERT_EQ(std::string(text, put_short_number(text, value)), std::to_string(value));
  };
  for (std::uint64_t value = 0; value < 20000; ++value) expect_decimal(value);
  for (std::uint64_t power = 10; power <= 1'000'000'000'000'000'000; power *= 10) {
    for (const std::uint64_t value : {power - 1, power, power + 1, power / 7 * 3})
      expect_decimal(value);
  }
  expect_decimal(UINT64_MAX);
}

TEST(SamText, TheReverseStrandComplementsEveryCode) {
  const std::string bases = "ACGTRYKMSWBDHVNACGTRYKMSWBDHVNACGTRYKMSWBDHVN";
  const std::string reversed = "NBDHVWSKMRYACGTNBDHVWSKMRYACGTNBDHVWSKMRYACGT";
  for (std::size_t size = 0; size <= bases.size(); ++size) {
    char text[64];
    EXPECT_EQ(std::string(text, put_bases(text, bases.substr(0, size), true)),
              reversed.substr(bases.size() - size));
  }
}

// The tags that a comment leaves, each before a bar; then "!" if some of it was no tag.
std::string kept_of(std::string_view comment, bool tabbed = false) {
  TagList list;
  const bool all_tags = list.add_comment(comment, tabbed);
  list.remove_stale(false);
  std::string kept;
  for (const Tag& tag : list.tags()) kept += tag.text + '|';
  return kept + (all_tags ? "" : "!");
}

TEST(SamText, MalformedTagsAreLeftOut) {
  for (const char* comment :
       {"1:N:0:ACGT", "XX:i:", "XX:i:1x", "XX:i:4294967296", "XX:f:nan", "XX:A:ab", "XX:H:ABC",
        "XX:B:c,128", "XX:B:q,1", "XX:B:c1", "XX:B:", "XX:Z:a\x01", "X:Z:a"}) {
    EXPECT_EQ(kept_of(comment), "!") << comment;
  }
}

TEST(SamText, ASpaceEndsAValueUnlessTabsPartTheTags) {
  EXPECT_EQ(kept_of("BX:Z:ACGT-1 length=100"), "BX:Z:ACGT-1|!");
  EXPECT_EQ(kept_of("1:N:0 BX:Z:AC  RX:Z:GG"), "BX:Z:AC|RX:Z:GG|!");
  EXPECT_EQ(kept_of("CO:Z:two words\tBX:Z:a b"), "CO:Z:two words|BX:Z:a b|");
  EXPECT_EQ(kept_of("CO:Z:two words", true), "CO:Z:two words|");
}

TEST(SamText, RepeatedTagsAndThoseOfAnOldAlignmentAreLeftOut) {
  EXPECT_EQ(kept_of("BX:Z:one BX:Z:two XB:B:C"), "BX:Z:one|XB:B:C|");
  EXPECT_EQ(kept_of("AS:i:9 SA:Z:c,1,+,5M,0,0; XA:Z:c,+1,5M,0; NM:i:3 XM:i:1 BC:Z:A"), "BC:Z:A|");
  EXPECT_EQ(kept_of("XM:i:1 ts:A:+"), "XM:i:1|ts:A:+|");  // other programs use these names too
}

}  // namespace
}  // namespace kerrata
