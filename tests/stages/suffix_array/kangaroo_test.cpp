#include <gtest/gtest.h>

#include "stages/query/mismatch_finder.hpp"
#include "tests/stages/suffix_array/hard_texts.hpp"
#include "tests/support/test_index.hpp"

namespace kerrata::test {
namespace {

constexpr std::uint64_t kSeed = 333;

void build_stages(TestIndex& index, std::uint64_t window, std::uint64_t sampling = 1) {
  index.build(kSuffixArrayStage,
              {{"suffix_array.directory_letters", 1}, {"suffix_array.sampling", sampling}});
  index.build(kLceStage, {{"lce.window", window}});
}

std::vector<std::uint32_t> found_offsets(MismatchFinder& finder, std::uint64_t position) {
  std::vector<std::uint32_t> offsets(33);
  offsets.resize(finder.find(position, offsets.data()));
  return offsets;
}

TEST(Lce, AgreesWithLetterByLetterComparisonAndFitsItsEstimate) {
  Random random(kSeed);
  for (const NamedText& named : hard_texts(random, 9000)) {
    for (const std::uint64_t window : {3, 12, 96}) {
      SCOPED_TRACE(named.name + ", seed " + std::to_string(kSeed) + ", window " +
                   std::to_string(window));
      TestIndex index(named.contigs, named.alphabet);
      build_stages(index, window);
      std::uint64_t bytes = 0;
      for (const FileRecord& file : index.stages()["lce"].record().files) bytes += file.bytes;
      EXPECT_LE(bytes, kLceStage.estimate(index.plan(), kLeastStageMemory).bytes);
      const TextView text = index.text();
      const SuffixArrayView array(index.stages());
      const LceView lce(index.stages());
      for (int trial = 0; trial < 300 && array.size() > 0; ++trial) {
        // Suffixes of near ranks share the most.
        const std::uint64_t rank = random() % array.size();
        const std::uint64_t a = array[rank];
        const std::uint64_t b = array[(rank + random() % (1 << trial % 12)) % array.size()];
        const std::uint32_t limit = text.size() - std::max(a, b);
        std::uint32_t shared = 0;
        while (shared < limit && text.letter(a + shared) == text.letter(b + shared)) ++shared;
        ASSERT_EQ(lce.extension(a, b, limit), shared) << a << " and " << b;
        ASSERT_EQ(lce.extension(b, a, shared / 2), shared / 2) << a << " and " << b;
      }
    }
  }
}

TEST(Kangaroo, DoesNotStallOnALetterThatTheTextLacks) {
  TestIndex index({"aaaaa"}, Alphabet::kBytes);
  build_stages(index, 3);
  Pattern pattern;
  pattern.assign(Alphabet::kBytes, std::vector<std::uint8_t>{'a', 'a', 'b', 'a', 'a'}, {});
  MismatchFinder finder(index.stages(), {.kangaroo = Use::kAlways});
  finder.reset(pattern, 1);
  EXPECT_EQ(found_offsets(finder, 0), std::vector<std::uint32_t>{2});
  EXPECT_EQ(finder.jumps(), 2U);
}

TEST(Kangaroo, TakesAFewJumpsACandidateAndOnlyWhereTheyPay) {
  constexpr int kMost = 4;
  constexpr std::uint64_t kCandidates = 100;
  Random random(kSeed);
  const std::string text =
      with_changes(random, tandem_repeat(random_text(random, 171), 150'000), 3);
  TestIndex index({text});
  build_stages(index, 258, 4);
  for (const std::size_t length : {1000, 100'000}) {
    const std::string read = with_changes(random, text.substr(0, length), 2);
    Pattern pattern;
    pattern.assign_read(read);
    MismatchFinder finder(index.stages(), {});
    finder.reset(pattern, kMost);
    for (std::uint64_t position = 0; position < 171 * kCandidates; position += 171) {
      std::vector<std::uint32_t> expected;
      for (std::uint32_t i = 0; i < length && expected.size() <= kMost; ++i) {
        if (text[position + i] != read[i]) expected.push_back(i);
      }
      ASSERT_EQ(found_offsets(finder, position), expected) << "seed " << kSeed;
    }
    EXPECT_EQ(finder.jumps() > 0, length > 1000);
    EXPECT_LE(finder.jumps(), (3 * kMost + 2) * kCandidates);
  }
}

}  // namespace
}  // namespace kerrata::test
