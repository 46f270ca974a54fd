#include "stages/sync/word_ids.hpp"

#include <algorithm>
#include <array>

#include "io/vectors.hpp"
#include "stages/text/alphabet.hpp"

#define HWY_TARGET_INCLUDE "stages/sync/word_ids.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kerrata::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// A lane holds eight bases, the first highest.
using WordTag = hn::CappedTag<std::uint16_t, kIdsAStep>;
using WordBytes = hn::Repartition<std::uint8_t, WordTag>;
using Words = hn::Vec<WordTag>;

constexpr std::array<std::uint16_t, kIdsAStep> by_lane(auto value) {
  std::array<std::uint16_t, kIdsAStep> values{};
  for (unsigned i = 0; i < kIdsAStep; ++i) values[i] = value(i);
  return values;
}

// A word of 32 bases serves 16 lanes, and the widest vector takes two.
HWY_INLINE Words repeat_bases(const std::uint64_t* bases, std::uint64_t from) {
  const hn::Repartition<std::uint64_t, WordTag> wide;
  if constexpr (MaxLanes(WordTag()) <= 16) {
    return BitCast(WordTag(), Set(wide, word_at(bases, 2 * from)));
  } else {
    const hn::Half<decltype(wide)> half;
    return BitCast(WordTag(), Combine(wide, Set(half, word_at(bases, 2 * (from + 16))),
                                      Set(half, word_at(bases, 2 * from))));
  }
}

// Lane i gets the bases from the i-th on: two bytes of its word moved up, and the start of the next
// two.
HWY_INLINE Words spread_bases(const std::uint64_t* bases, std::uint64_t from) {
  alignas(64) static constexpr auto kPairs =
      by_lane([](unsigned i) { return 0x706 - i % 16 / 4 * 0x101; });
  alignas(64) static constexpr auto kFactors = by_lane([](unsigned i) { return 1 << i % 4 * 2; });
  const WordTag lanes;
  const Words all = repeat_bases(bases, from);
  const Words pairs = Load(lanes, kPairs.data());
  const Words factors = Load(lanes, kFactors.data());
  return (TableLookupBytes(all, pairs) * factors) |
         MulHigh(TableLookupBytes(all, pairs - Set(lanes, 0x202)), factors);
}

HWY_INLINE Words reverse_complements(Words words) {
  alignas(16) static constexpr std::uint8_t kOfNibble[] = {15, 11, 7, 3, 14, 10, 6, 2,
                                                           13, 9,  5, 1, 12, 8,  4, 0};
  const WordBytes bytes;
  const auto turned = [&](Words nibbles) {
    return BitCast(WordTag(), TableLookupBytes(LoadDup128(bytes, kOfNibble),
                                               BitCast(bytes, nibbles) & Set(bytes, 15)));
  };
  const Words in_bytes = hn::ShiftLeft<4>(turned(words)) | turned(hn::ShiftRight<4>(words));
  return hn::ShiftLeft<8>(in_bytes) | hn::ShiftRight<8>(in_bytes);
}

// Any period of up to half the length divides one of the two longest.
void hash_word_ids(const std::uint64_t* bases, std::uint64_t begin, unsigned count, unsigned length,
                   std::uint16_t* ids) {
  const WordTag lanes;
  const auto first = [&](int letters) { return Set(lanes, 0xFFFF0000U >> 2 * letters); };
  const int size = static_cast<int>(length);
  const int periods[] = {size / 2, std::max(size / 2 - 1, 1)};
  const Words no_id = Set(lanes, size > 1 ? kNoWordId : 0);
  for (unsigned i = 0; i < count; i += Lanes(lanes)) {
    const Words words = spread_bases(bases, begin + i) & first(size);
    Words id = Min(words, ShiftLeftSame(reverse_complements(words), 16 - 2 * size));
    id = (id ^ hn::ShiftRight<7>(id) ^ Set(lanes, 0x5A3C)) * Set(lanes, 0x9E3B);
    id = Min((id ^ hn::ShiftRight<8>(id)) * Set(lanes, 0x6D2B), Set(lanes, kNoWordId - 1));
    for (const int period : periods) {
      const Words changes = (words ^ ShiftLeftSame(words, 2 * period)) & first(size - period);
      id |= IfThenElseZero(changes == Zero(lanes), no_id);
    }
    StoreU(id, lanes, ids + i);
  }
}

void mark_least_at_ends(const std::uint16_t* ids, unsigned count, unsigned window,
                        std::uint64_t* marks) {
  const WordTag lanes;
  for (unsigned done = 0; done < count; done += 64, ids += 64) {
    const unsigned size = std::min(count - done, 64U);
    std::uint64_t chosen = 0;
    for (unsigned i = 0; i < size; i += Lanes(lanes)) {
      const Words outer = Min(LoadU(lanes, ids + i), LoadU(lanes, ids + i + window));
      Words least = Min(outer, Set(lanes, kNoWordId - 1));
      for (unsigned offset = 1; offset < window; offset += 2) {
        least = Min(least, Min(LoadU(lanes, ids + i + offset), LoadU(lanes, ids + i + offset + 1)));
      }
      std::uint64_t bits = 0;
      StoreMaskBits(lanes, least == outer, reinterpret_cast<std::uint8_t*>(&bits));
      chosen |= bits << i;
    }
    *marks++ = chosen & low_bits(size);
  }
}

}  // namespace kerrata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
void kerrata::hash_word_ids(const std::uint64_t* bases, std::uint64_t begin, unsigned count,
                            unsigned length, std::uint16_t* ids) {
  KERRATA_DISPATCH(hash_word_ids)(bases, begin, count, length, ids);
}

void kerrata::mark_least_at_ends(const std::uint16_t* ids, unsigned count, unsigned window,
                                 std::uint64_t* marks) {
  KERRATA_DISPATCH(mark_least_at_ends)(ids, count, window, marks);
}
#endif
