#include "stages/query/gaps/bands.hpp"

#include <algorithm>

#include "io/vectors.hpp"

#define HWY_TARGET_INCLUDE "stages/query/gaps/bands.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kerrata::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// The letters from `offset` that fill a lane; zeros before the first.
template <class Lane>
Lane letters_from(const std::uint64_t* words, std::int64_t offset) {
  const std::uint64_t word = offset >= 0    ? word_at(words, 2 * offset)
                             : offset > -32 ? words[0] >> -2 * offset
                                            : 0;
  return static_cast<Lane>(word >> (64 - 8 * sizeof(Lane)));
}

// One row of each lane's matrix. Bit x is about the band's x-th diagonal.
template <class Tag>
struct Row {
  using Vector = hn::Vec<Tag>;

  Vector high;  // the two bits of the text's letters
  Vector low;
  Vector rises;
  Vector falls;
  Vector kept;  // rows that added nothing on the first diagonal

  // Removes the highest bit of each lane, and returns it in all bits.
  static HWY_INLINE Vector take_bit(Vector& bits) {
    const Vector taken = BitCast(Tag(), BroadcastSignBit(BitCast(hn::RebindToSigned<Tag>(), bits)));
    bits += bits;
    return taken;
  }

  // The next letter of the text enters the band at `top`.
  HWY_INLINE void advance(Vector& text, Vector& pattern, Vector& open, Vector top, Vector inside) {
    high = hn::ShiftRight<1>(high) | (take_bit(text) & top);
    low = hn::ShiftRight<1>(low) | (take_bit(text) & top);
    const Vector high_differs = high ^ take_bit(pattern);
    const Vector equal = AndNot(high_differs | (low ^ take_bit(pattern)), inside) | take_bit(open);
    open += open;

    const Vector free = equal | falls;
    const Vector same = (((free & rises) + rises) ^ rises) | free;
    const Vector less = rises & same;
    const Vector more = falls | Not(rises | same);
    const Vector shifted = hn::ShiftRight<1>(same);
    falls = shifted & more;
    rises = less | Not(shifted | more);
    kept += same & Set(Tag(), 1);
  }
};

// The patterns finish together. Before its first letter each has open ones, during which its band
// fills with text and its distances stay 0.
template <class Tag>
void align_in_lanes(const TextView& text, std::span<const Band> bands, BandDistances* distances) {
  using Lane = hn::TFromD<Tag>;
  constexpr Tag kTag;
  constexpr std::size_t kLanes = MaxLanes(kTag);
  constexpr std::int64_t kLetters = 4 * sizeof(Lane);
  const auto band_in = [&](std::size_t lane) { return &bands[std::min(lane, bands.size() - 1)]; };
  std::int64_t longest = 0;
  unsigned width = 1;
  Lane most[kLanes];
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    longest = std::max<std::int64_t>(longest, band_in(lane)->length);
    width = std::max<unsigned>(width, band_in(lane)->width);
    most[lane] = band_in(lane)->most;
  }
  const auto top = Set(kTag, Lane{1} << (width - 1));
  const auto inside = Set(kTag, static_cast<Lane>(low_bits(width)));
  const auto text_size = static_cast<std::int64_t>(text.size());

  Row<Tag> row{Zero(kTag), Zero(kTag), Zero(kTag), Zero(kTag), Zero(kTag)};
  Lane rows = 0;
  for (auto left = static_cast<std::int64_t>(divide_up(longest + width - 1, kLetters)) * kLetters;
       left > 0; left -= kLetters) {
    Lane loaded[3][kLanes];
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const Band& band = *band_in(lane);
      const std::int64_t offset = band.length - left;
      loaded[0][lane] =
          letters_from<Lane>(text.words(), std::min(band.first + offset + width - 1, text_size));
      loaded[1][lane] = letters_from<Lane>(band.words, offset);
      loaded[2][lane] = ~letters_from<Lane>(band.marks, offset) << 1;
    }
    auto letters = LoadU(kTag, loaded[0]);
    auto pattern = LoadU(kTag, loaded[1]);
    auto open = LoadU(kTag, loaded[2]);
    for (int step = 0; step < kLetters; ++step) row.advance(letters, pattern, open, top, inside);
    rows += kLetters;
    // A row's least distance never falls in later rows.
    const auto hopeless = LoadU(kTag, most) + PopulationCount(row.falls & inside);
    if (AllTrue(kTag, Set(kTag, rows) - row.kept > hopeless)) break;
  }

  Lane stored[3][kLanes];
  StoreU(row.rises, kTag, stored[0]);
  StoreU(row.falls, kTag, stored[1]);
  StoreU(row.kept, kTag, stored[2]);
  for (std::size_t lane = 0; lane < bands.size(); ++lane) {
    distances[lane] = {stored[0][lane], stored[1][lane], static_cast<int>(rows - stored[2][lane])};
  }
}

template <class Lane>
void align_all(const TextView& text, std::span<const Band> bands, BandDistances* distances) {
  using Tag = hn::CappedTag<Lane, 16>;
  for (std::size_t at = 0; at < bands.size(); at += Lanes(Tag())) {
    align_in_lanes<Tag>(text, bands.subspan(at, std::min(Lanes(Tag()), bands.size() - at)),
                        distances + at);
  }
}

void align_bands(const TextView& text, std::span<const Band> bands, BandDistances* distances) {
  bool narrow = true;
  for (const Band& band : bands) narrow &= band.width <= kNarrowBand;
  (narrow ? align_all<std::uint32_t> : align_all<std::uint64_t>)(text, bands, distances);
}

}  // namespace kerrata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
void kerrata::align_bands(const TextView& text, std::span<const Band> bands,
                          BandDistances* distances) {
  KERRATA_DISPATCH(align_bands)(text, bands, distances);
}
#endif
