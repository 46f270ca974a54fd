// Edit distances of patterns to many places in a dna text: Myers's bit-parallel algorithm, in
// Hyyrö's banded form, with a place in each lane of a vector.
//
// Diagonal d pairs letter i of a pattern with letter d + i of the text. An alignment that finishes
// on it ends at d + the pattern's length.
#pragma once

#include <cstdint>
#include <span>

#include "stages/text/text_view.hpp"

namespace kerrata {

// Narrow bands fill twice the lanes.
inline constexpr unsigned kNarrowBand = 32;
inline constexpr unsigned kWidestBand = 64;

// Packed as in Pattern. A letter with no mark matches any.
struct Band {
  const std::uint64_t* words;
  const std::uint64_t* marks;
  std::int64_t first;  // diagonal; the text is taken to go on at both ends
  std::uint32_t length;
  std::uint8_t width;
  std::uint8_t most;
};

// The distance on a band's first diagonal. Bit x says how it changes from the x-th to the next.
struct BandDistances {
  std::uint64_t rises;
  std::uint64_t falls;
  int first;
};

// A distance of Band::most or less is that of some alignment that finishes on the diagonal, and no
// such alignment that stays in the band has a lower one.
void align_bands(const TextView& text, std::span<const Band> bands, BandDistances* distances);

}  // namespace kerrata
