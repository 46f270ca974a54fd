#include "stages/query/hamming.hpp"

#include "io/vectors.hpp"

#define HWY_TARGET_INCLUDE "stages/query/hamming.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kerrata::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void count_mismatches(const std::uint64_t* text, std::span<const Comparison> comparisons,
                      std::uint16_t* counts) {
  const hn::CappedTag<std::uint64_t, 4> words;  // 128 letters, as most reads are no longer
  const hn::Repartition<std::uint8_t, decltype(words)> bytes;
  for (const Comparison& read : comparisons) {
    const std::uint64_t* place = text + read.position / 32;
    const auto shift = static_cast<int>(read.position % 32 * 2);
    auto sums = Zero(bytes);
    for (unsigned i = 0; i < kComparedLetters / 32 && read.marks[i] != 0; i += Lanes(words)) {
      const auto next = hn::ShiftRight<1>(LoadU(words, place + i + 1));  // no shift may be by 64
      const auto letters =
          ShiftLeftSame(LoadU(words, place + i), shift) | ShiftRightSame(next, 63 - shift);
      const auto bits = letters ^ LoadU(words, read.words + i);
      const auto differing = (bits | hn::ShiftRight<1>(bits)) & LoadU(words, read.marks + i);
      sums += PopulationCount(BitCast(bytes, differing));
    }
    *counts++ = GetLane(SumOfLanes(words, SumsOf8(sums)));
  }
}

}  // namespace kerrata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
void kerrata::count_mismatches(const std::uint64_t* text, std::span<const Comparison> comparisons,
                               std::uint16_t* counts) {
  KERRATA_DISPATCH(count_mismatches)(text, comparisons, counts);
}
#endif
