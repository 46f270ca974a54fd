#include "stages/query/hamming.hpp"

#include <algorithm>

#include "io/store/bits.hpp"
#include "io/vectors.hpp"
#include "stages/text/alphabet.hpp"

#define HWY_TARGET_INCLUDE "stages/query/hamming.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kerrata::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <unsigned kWords>
HWY_INLINE unsigned count_in_words(const std::uint64_t* place, int shift, const Comparison& read) {
  unsigned count = 0;
  for (unsigned i = 0; i < kWords; ++i) {
    count += std::popcount(differing_letters(word_at(place + i, shift), read.words[i], 2) &
                           read.marks[i]);
  }
  return count;
}

template <unsigned kWords>
HWY_INLINE unsigned count_in_vectors(const std::uint64_t* place, int shift,
                                     const Comparison& read) {
  const hn::CappedTag<std::uint64_t, 4> words;
  const hn::Repartition<std::uint8_t, decltype(words)> bytes;
  auto sums = Zero(bytes);
  for (unsigned i = 0; i < kWords; i += Lanes(words)) {
    const auto next = hn::ShiftRight<1>(LoadU(words, place + i + 1));  // no shift may be by 64
    const auto letters =
        ShiftLeftSame(LoadU(words, place + i), shift) | ShiftRightSame(next, 63 - shift);
    const auto bits = letters ^ LoadU(words, read.words + i);
    const auto differing = (bits | hn::ShiftRight<1>(bits)) & LoadU(words, read.marks + i);
    sums += PopulationCount(BitCast(bytes, differing));
  }
  return GetLane(SumOfLanes(words, SumsOf8(sums)));
}

// Compares so many words in vectors, and then so many singly.
template <unsigned kInVectors, unsigned kSingly>
void count_all(const std::uint64_t* text, std::span<const Comparison> comparisons,
               std::uint16_t* counts) {
  for (const Comparison& read : comparisons) {
    prefetch(text + read.position / 32);
    prefetch(text + read.position / 32 + kInVectors + kSingly);
  }
  for (std::size_t i = 0; i < comparisons.size(); ++i) {
    const Comparison read = comparisons[i];
    const std::uint64_t* place = text + read.position / 32;
    const auto shift = static_cast<int>(read.position % 32 * 2);
    unsigned count = count_in_words<kSingly>(place + kInVectors, shift,
                                             {read.words + kInVectors, read.marks + kInVectors, 0});
    if constexpr (kInVectors > 0) count += count_in_vectors<kInVectors>(place, shift, read);
    counts[i] = count;
  }
}

void count_mismatches(const std::uint64_t* text, std::span<const Comparison> comparisons,
                      std::uint32_t longest, std::uint16_t* counts) {
  if (longest <= 32) return count_all<0, 1>(text, comparisons, counts);
  if (longest <= 64) return count_all<0, 2>(text, comparisons, counts);
  if (longest <= 128) return count_all<4, 0>(text, comparisons, counts);
  if (longest <= 160) return count_all<4, 1>(text, comparisons, counts);
  count_all<kComparedLetters / 32, 0>(text, comparisons, counts);
}

}  // namespace kerrata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
void kerrata::count_mismatches(const std::uint64_t* text, std::span<const Comparison> comparisons,
                               std::uint32_t longest, std::uint16_t* counts) {
  KERRATA_DISPATCH(count_mismatches)(text, comparisons, longest, counts);
}
#endif
