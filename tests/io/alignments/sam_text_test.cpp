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

TEST(SamText, MalformedTagsAreLeftOut) {
  for (const char* comment :
       {"1:N:0:ACGT", "XX:i:", "XX:i:1x", "XX:i:4294967296", "XX:f:nan", "XX:A:ab", "XX:H:ABC",
        "XX:B:c,128", "XX:B:q,1", "XX:B:c1", "XX:B:", "XX:Z:a\x01", "X:Z:a"}) {
    TagList tags(false);
    EXPECT_FALSE(tags.add_text(comment)) << comment;
    EXPECT_EQ(tags.view(), "") << comment;
  }
}

TEST(SamText, RepeatedTagsAndTheAlignersOwnAreLeftOut) {
  TagList tags(false);
  EXPECT_TRUE(tags.add_text("XA:Z:one NM:i:3 XA:Z:two XB:B:C"));
  EXPECT_EQ(tags.view(), "\tXA:Z:one\tXB:B:C");
}

}  // namespace
}  // namespace kerrata
