#include "stages/query/base_packing.hpp"

#include <array>
#include <bit>

#include "io/vectors.hpp"

#define HWY_TARGET_INCLUDE "stages/query/base_packing.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kerrata::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr std::uint32_t kWordBases = 32;

struct PackedWord {
  std::uint64_t codes = 0;
  std::uint32_t known = 0;  // bit i is set if character i is a base
};

// A, C, G, T and U differ in their low four bits, so one shuffle looks up all characters.
HWY_INLINE PackedWord pack_word(const char* characters) {
  alignas(16) static constexpr std::uint8_t kCodes[16] = {0, 0, 0, 1, 3, 3, 0, 2};
  alignas(16) static constexpr std::uint8_t kBases[16] = {0, 'a', 0, 'c', 't', 'u', 0, 'g'};
  alignas(16) static constexpr std::uint8_t kTopBytes[16] = {15, 11, 7, 3};
  const hn::CappedTag<std::uint8_t, kWordBases> bytes;
  const hn::Repartition<std::uint32_t, decltype(bytes)> quads;
  PackedWord word;
  for (std::size_t at = 0; at < kWordBases; at += Lanes(bytes)) {
    const auto input = LoadU(bytes, reinterpret_cast<const std::uint8_t*>(characters + at));
    const auto look_up = [&](const std::uint8_t* table) {
      return TableLookupBytes(LoadDup128(bytes, table), input & Set(bytes, 15));
    };
    const auto known = (input | Set(bytes, 0x20)) == look_up(kBases);
    // The product gathers the codes of four bytes in the top one.
    const auto fours =
        BitCast(quads, IfThenElseZero(known, look_up(kCodes))) * Set(quads, 0x40100401);
    const auto packed = TableLookupBytes(fours, BitCast(quads, LoadDup128(bytes, kTopBytes)));
    word.codes = word.codes << 32 | GetLane(packed);
    if (Lanes(bytes) == kWordBases)
      word.codes = word.codes << 32 | GetLane(UpperHalf(hn::Half<decltype(quads)>(), packed));
    std::uint64_t bits = 0;
    StoreMaskBits(bytes, known, reinterpret_cast<std::uint8_t*>(&bits));
    word.known |= bits << at;
  }
  return word;
}

// Returns whether all are bases.
template <class NoteUnknown>
HWY_INLINE bool pack_all(std::string_view bases, std::uint64_t* words, NoteUnknown note) {
  std::uint32_t any_unknown = 0;
  std::uint32_t offset = 0;
  const auto put = [&](PackedWord word, unsigned seen) {
    *words++ = word.codes << 2 * seen;
    any_unknown |= ~word.known;
    note(offset, ~word.known >> seen);
  };
  for (; offset + kWordBases <= bases.size(); offset += kWordBases)
    put(pack_word(&bases[offset]), 0);
  if (offset == bases.size()) return any_unknown == 0;
  std::array<char, kWordBases> padded;
  const unsigned seen =
      offset + kWordBases - bases.size();  // the last word overlaps the one before
  if (offset == 0) {
    padded.fill('A');
    bases.copy(&padded[seen], bases.size());
  }
  put(pack_word(offset == 0 ? padded.data() : &bases[offset - seen]), seen);
  return any_unknown == 0;
}

HWY_NOINLINE void pack_with_unknown(std::string_view bases, std::uint64_t* words,
                                    std::vector<std::uint32_t>& unknown) {
  pack_all(bases, words, [&](std::uint32_t offset, std::uint32_t marks) {
    for (; marks != 0; marks &= marks - 1) unknown.push_back(offset + std::countr_zero(marks));
  });
}

// A loop that may call push_back() would keep its tables in memory, so the first go only looks.
void pack_bases(std::string_view bases, std::uint64_t* words, std::vector<std::uint32_t>& unknown) {
  if (!pack_all(bases, words, [](std::uint32_t, std::uint32_t) {}))
    pack_with_unknown(bases, words, unknown);
}

}  // namespace kerrata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
void kerrata::pack_bases(std::string_view bases, std::uint64_t* words,
                         std::vector<std::uint32_t>& unknown) {
  KERRATA_DISPATCH(pack_bases)(bases, words, unknown);
}
#endif
