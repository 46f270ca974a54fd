#include <algorithm>
#include <bit>

#include "io/vectors.hpp"
#include "stages/context/context.hpp"

#define HWY_TARGET_INCLUDE "stages/context/context_view.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kerrata::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Sets the lowest bit of each letter that is not zero, and perhaps others.
template <unsigned kLetterBits, class Entries>
HWY_INLINE Entries mark_letters(Entries differences) {
  if constexpr (kLetterBits == 2) return differences | hn::ShiftRight<1>(differences);
  const hn::DFromV<Entries> entries;
  const hn::Repartition<std::uint8_t, decltype(entries)> bytes;
  return BitCast(entries, Min(BitCast(bytes, differences), Set(bytes, 1)));
}

// Few entries of a vector pass, so the first few are written with no branch.
HWY_INLINE std::uint64_t* put_passed(std::uint64_t passed, std::uint64_t first,
                                     std::uint64_t* out) {
  std::uint64_t* const end = out + std::popcount(passed);
  do {
    for (std::size_t i = 0; i < ContextView::kOverrun; ++i, passed &= passed - 1)
      *out++ = first + std::countr_zero(passed);
  } while (passed != 0);
  return end;
}

template <class Entry, unsigned kLetterBits>
std::size_t select_ranks(const std::byte* data, RankRange range, const ContextFilter& filter,
                         int spent, std::uint64_t label, std::uint64_t* ranks) {
  constexpr std::uint64_t kStep = 16;
  const hn::CappedTag<Entry, kStep> entries;
  const hn::RebindToSigned<decltype(entries)> numbers;
  const auto letters = Set(entries, filter.letters);
  hn::Vec<decltype(entries)> marks[2];
  hn::Vec<decltype(numbers)> most[2];
  for (const int i : {0, 1}) {
    marks[i] = Set(entries, filter.tests[i].mask & letter_marks(kLetterBits));
    most[i] = Set(numbers, std::max(0, filter.tests[i].most - spent));
  }
  std::uint64_t* out = ranks;
  for (std::uint64_t rank = range.begin; rank < range.end; rank += kStep) {
    std::uint64_t failed = 0;
    for (unsigned lane = 0; lane < kStep; lane += Lanes(entries)) {
      const auto stored = LoadU(entries, reinterpret_cast<const Entry*>(data) + rank + lane);
      const auto differing = mark_letters<kLetterBits>(stored ^ letters);
      const auto first = BitCast(numbers, PopulationCount(differing & marks[0])) > most[0];
      const auto second = BitCast(numbers, PopulationCount(differing & marks[1])) > most[1];
      std::uint64_t bits = 0;
      StoreMaskBits(numbers, Or(first, second), reinterpret_cast<std::uint8_t*>(&bits));
      failed |= bits << lane;
    }
    out = put_passed(~failed & low_bits(std::min(range.end - rank, kStep)), label + rank, out);
  }
  return out - ranks;
}

ContextView::Kernel context_kernel(unsigned entry_bits, unsigned letter_bits) {
  if (entry_bits == 16)
    return letter_bits == 2 ? select_ranks<std::uint16_t, 2> : select_ranks<std::uint16_t, 8>;
  return letter_bits == 2 ? select_ranks<std::uint32_t, 2> : select_ranks<std::uint32_t, 8>;
}

}  // namespace kerrata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
kerrata::ContextView::ContextView(const StageSet& stages)
    : entries_(stages["context"].map("letters").data()),
      bits_(stages["context"].facts<ContextParameters>().bits),
      kernel_(KERRATA_DISPATCH(context_kernel)(bits_, TextView(stages["text"]).bits())) {}
#endif
