#include "stages/text/interval_cache.hpp"

#include <gtest/gtest.h>

#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

TEST(IntervalCache, AnswersAsTheTextDoesAmongFewContigsOrMany) {
  Random random(1);
  for (const std::size_t count : {1, 3, 700}) {
    std::vector<std::string> contigs;
    while (contigs.size() < count) {
      const std::string letters = random_text(random, between(random, 1, 4000 / count));
      contigs.push_back("A" + with_changes(random, letters, letters.size() / 50, "ACGTN") + "N");
    }
    const TestIndex index(contigs);
    const TextView text = index.text();
    IntervalCache cache(text);
    for (int i = 0; i < 20'000; ++i) {
      const std::uint64_t position = random() % text.size();
      ASSERT_EQ(cache.segment_from(position).begin, text.segment_from(position).begin);
      ASSERT_EQ(cache.segment_from(position).end, text.segment_from(position).end);
      ASSERT_EQ(cache.locate(position).contig, text.locate(position).contig);
      ASSERT_EQ(cache.locate(position).offset, text.locate(position).offset);
    }
  }
}

}  // namespace
}  // namespace kerrata::test
