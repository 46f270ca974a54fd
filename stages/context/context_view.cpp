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

// How many letters of each lane are not zero.
template <unsigned kLetterBits, class Lanes>
Lanes count_letters(Lanes differences) {
  const hn::DFromV<Lanes> entries;
  const hn::Repartition<std::uint8_t, decltype(entries)> bytes;
  const auto letters = BitCast(bytes, differences);
  auto in_byte = Min(letters, Set(bytes, 1));
  if constexpr (kLetterBits == 2) {
    alignas(16) static constexpr std::uint8_t kInNibble[] = {0, 1, 1, 1, 1, 2, 2, 2,
                                                             1, 2, 2, 2, 1, 2, 2, 2};
    const auto table = LoadDup128(bytes, kInNibble);
    in_byte = TableLookupBytes(table, letters & Set(bytes, 15)) +
              TableLookupBytes(table, hn::ShiftRight<4>(letters));
  }
  // A product with ones sums a lane's bytes in the highest.
  const auto ones = BitCast(entries, Set(bytes, 1));
  return hn::ShiftRight<8 * sizeof(hn::TFromV<Lanes>) - 8>(BitCast(entries, in_byte) * ones);
}

template <class Entry, unsigned kLetterBits>
std::size_t select_ranks(const std::byte* data, RankRange range, const ContextFilter& wanted,
                         int spent, std::uint64_t* ranks) {
  const hn::CappedTag<Entry, 32 / sizeof(Entry)> entries;
  const hn::RebindToSigned<decltype(entries)> numbers;
  ContextFilter filter = wanted;  // a copy, which no store to `ranks` can change
  for (ContextFilter::Test& test : filter.tests) test.most = std::max(0, test.most - spent);
  std::size_t count = 0;
  for (std::uint64_t rank = range.begin; rank < range.end; rank += Lanes(entries)) {
    const auto differences =
        LoadU(entries, reinterpret_cast<const Entry*>(data) + rank) ^ Set(entries, filter.letters);
    auto failed = MaskFromVec(Zero(numbers));
    for (const ContextFilter::Test test : filter.tests) {
      const auto differing = count_letters<kLetterBits>(differences & Set(entries, test.mask));
      failed = Or(failed, BitCast(numbers, differing) > Set(numbers, test.most));
    }
    std::uint64_t passed = 0;
    StoreMaskBits(numbers, Not(failed), reinterpret_cast<std::uint8_t*>(&passed));
    passed &= low_bits(std::min<std::uint64_t>(range.end - rank, Lanes(entries)));
    for (; passed != 0; passed &= passed - 1) ranks[count++] = rank + std::countr_zero(passed);
  }
  return count;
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
