#include "stages/suffix_array/suffix_array.hpp"

#include <divsufsort.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "stages/suffix_array/position_lists.hpp"
#include "stages/suffix_array/sparse_sync.hpp"
#include "tests/stages/suffix_array/hard_texts.hpp"
#include "tests/support/test_index.hpp"

namespace kerrata::test {
namespace {

constexpr std::uint64_t kSeed = 20251;

std::vector<std::uint8_t> codes_of(const TextView& text) {
  std::vector<std::uint8_t> codes(text.size());
  for (std::uint64_t i = 0; i < text.size(); ++i) codes[i] = text.letter(i);
  return codes;
}

std::vector<saidx_t> all_suffixes(const TextView& text) {
  std::vector<saidx_t> order(text.size());
  divsufsort(codes_of(text).data(), order.data(), static_cast<saidx_t>(order.size()));
  return order;
}

void expect_divsufsort_order(const TestIndex& index) {
  const TextView text = index.text();
  std::vector<saidx_t> expected = all_suffixes(text);
  const SuffixArrayView array(index.stages());
  std::erase_if(expected, [&](saidx_t position) {
    return !text.in_one_segment(position, 1) || position % index.plan().suffix_array->sampling != 0;
  });
  ASSERT_EQ(array.size(), expected.size());
  const PrefixCodes& codes = array.codes();
  std::uint64_t code = 0;
  for (std::uint64_t rank = 0; rank < array.size(); ++rank) {
    ASSERT_EQ(array[rank], static_cast<std::uint64_t>(expected[rank])) << "rank " << rank;
    for (; code <= codes.code(text.word(array[rank]), codes.letters()); ++code) {
      ASSERT_EQ(array.first_rank(code), rank) << "code " << code;
    }
  }
  for (; code <= codes.span(0); ++code) ASSERT_EQ(array.first_rank(code), array.size());
}

TEST(SuffixArray, HasDivsufsortsOrderAndTheEstimatedSizeWithAnyBudget) {
  Random random(kSeed);
  for (const NamedText& text : hard_texts(random, 60'000)) {
    for (const std::uint64_t memory : {kLeastStageMemory, std::uint64_t{0}}) {
      SCOPED_TRACE(text.name + ", seed " + std::to_string(kSeed) + ", memory " +
                   std::to_string(memory));
      TestIndex index(text.contigs, text.alphabet);
      const std::uint64_t letters = text.alphabet == Alphabet::kDna ? 6 : 2;
      for (const std::uint64_t sampling : {std::size_t{1}, between(random, 2, 9)}) {
        const StageReader& stage = index.build(
            kSuffixArrayStage,
            {{"suffix_array.directory_letters", letters}, {"suffix_array.sampling", sampling}},
            memory, 1 + random() % 2);
        expect_divsufsort_order(index);
        const std::uint64_t estimate = index.plan().suffix_array->bytes(index.plan().text);
        EXPECT_LE(stage.record().bytes(), estimate);
        EXPECT_TRUE(sampling > 1 || stage.record().bytes() == estimate);
      }
    }
  }
}

TEST(SuffixArray, PacksWidePositions) {
  Random random(kSeed);
  TestIndex index({repetitive_text(random, 20'000) + std::string(200'000, 'N') + "ACGTAC"});
  index.build(kSuffixArrayStage,
              {{"suffix_array.directory_letters", 3}, {"text.position_bits", 40}});
  EXPECT_GE(index.stages()["suffix_array"].bytes("positions"), 5U * 20'000);
  expect_divsufsort_order(index);
}

TEST(SuffixArray, FindsTheSuffixesThatStartWithAString) {
  Random random(kSeed);
  const std::string letters = repetitive_text(random, 20'000) + "C";
  TestIndex index({letters});
  index.build(kSuffixArrayStage, {{"suffix_array.directory_letters", 5}});
  const SuffixArrayView array(index.stages());
  for (int trial = 0; trial < 200; ++trial) {
    const std::size_t length = between(random, 1, 70);
    const std::size_t from = between(random, 0, letters.size() - length);
    const std::string padded = letters + std::string(length - 1, 'A');
    std::vector<std::uint64_t> expected;
    for (std::size_t at = 0; (at = padded.find(&letters[from], at, length)) != std::string::npos;) {
      expected.push_back(at++);
    }
    const unsigned depth = std::min<std::uint64_t>(length, array.codes().letters());
    const RankRange range = array.narrow(array.bucket(index.text().word(from), depth), depth,
                                         index.text().words(), from + depth, length - depth);
    std::vector<std::uint64_t> found;
    for (std::uint64_t rank = range.begin; rank < range.end; ++rank) found.push_back(array[rank]);
    std::sort(found.begin(), found.end());
    ASSERT_EQ(found, expected) << "seed " << kSeed << ", trial " << trial;
  }
}

TEST(SuffixArray, ProposesTheLongestDirectoryThatFits) {
  const auto proposed = [](std::uint64_t letters, std::uint64_t allowance) {
    const TextFacts text{.length = letters, .letters = letters, .position_bits = bits_for(letters)};
    SuffixArrayParameters array;
    array.lengthen_directory(text, allowance);
    return array.directory_letters;
  };
  EXPECT_EQ(proposed(70'000'000, 301'000'000), 12U);
  EXPECT_EQ(proposed(70'000'000, 900'000'000), 12U);
  EXPECT_EQ(proposed(3'150'000'000, 13'545'000'000), 13U);
  EXPECT_EQ(proposed(40'000, 64 << 20), 8U);
  EXPECT_EQ(proposed(40'000, 10), 1U);
  EXPECT_THROW(
      TestIndex({"text"}, Alphabet::kBytes).build(kSuffixArrayStage, SuffixArrayParameters{5}),
      UsageError);
}

TEST(PositionLists, KeepsPositionsOfFortyBitsWhateverTheirSteps) {
  Random random(kSeed);
  const TempDirectory scratch;
  PositionLists lists(scratch.path(), 3, 2, 0);
  std::vector<std::uint64_t> expected[3];
  std::uint64_t position = (std::uint64_t{1} << 32) - 1000;
  for (int i = 0; i < 5000; ++i) {
    position =
        i % 50 == 49 ? random() >> 24 : position + (i % 7 == 6 ? between(random, 65533, 65537) : 1);
    lists.add(i / 100 % 2, i / 20 % 2, position);
    expected[i / 20 % 2].push_back(position);
  }
  lists.finish();
  for (std::size_t list = 0; list < 3; ++list) {
    std::vector<std::uint64_t> found;
    for (const int writer : {0, 1}) {
      lists.read(writer, list, [&](std::span<const std::uint64_t> positions) {
        found.insert(found.end(), positions.begin(), positions.end());
      });
    }
    EXPECT_EQ(lists.size(list), expected[list].size());
    EXPECT_TRUE(std::is_permutation(found.begin(), found.end(), expected[list].begin(),
                                    expected[list].end()));
  }
}

TEST(SparseSync, StaysWithinItsCapAndRanksItsSamplesInSuffixOrder) {
  constexpr std::uint64_t kMostSamples = 1500;
  Random random(kSeed);
  for (const NamedText& named : hard_texts(random, 40'000)) {
    SCOPED_TRACE(named.name + ", seed " + std::to_string(kSeed));
    const TestIndex index(named.contigs, named.alphabet);
    SparseSyncArrays arrays = find_sparse_sync(index.text(), 6, kMostSamples, 2, [](double) {});
    rank_sparse_sync(index.text(), arrays, 2);
    const SparseSync sync = arrays.view();
    ASSERT_LE(sync.samples.size(), kMostSamples + 1);
    std::uint32_t rank = 0;
    for (const std::uint64_t position : all_suffixes(index.text())) {
      const std::size_t sample = sync.next(position);
      if (sync.position(sample) != position) continue;
      ASSERT_EQ(sync.ranks[sample], ++rank);
    }
    EXPECT_EQ(rank + 1, sync.samples.size());
  }
}

}  // namespace
}  // namespace kerrata::test
