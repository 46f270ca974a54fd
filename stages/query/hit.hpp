#pragma once

#include <compare>
#include <cstdint>

namespace kerrata {

// Where a pattern, or its reverse complement, matches the text. Ordered by mismatches, which
// include inserted and deleted letters, and then by position.
//
//   | mismatches: 15 | position: 40 | stretch: 7, signed | gapped: 1 | reverse: 1 |
class Hit {
 public:
  Hit() = default;
  Hit(std::uint64_t position, bool reverse, int mismatches)
      : packed_(static_cast<std::uint64_t>(mismatches) << 49 | position << 9 | reverse) {}
  Hit with_gaps(int stretch) const {
    Hit hit = *this;
    hit.packed_ |= (stretch & 0x7FU) << 2 | 2;
    return hit;
  }

  // Of the leftmost letter, in the whole text.
  std::uint64_t position() const { return packed_ << 15 >> 24; }
  bool reverse() const { return packed_ & 1; }
  int mismatches() const { return static_cast<int>(packed_ >> 49); }
  bool gapped() const { return packed_ & 2; }
  // The letters of the text that it covers, less those of the pattern.
  int stretch() const { return static_cast<int>(static_cast<std::int64_t>(packed_ << 55) >> 57); }
  std::uint64_t bits() const { return packed_; }

  bool operator==(const Hit&) const = default;
  std::strong_ordering operator<=>(const Hit& other) const { return packed_ <=> other.packed_; }

 private:
  std::uint64_t packed_ = 0;
};

}  // namespace kerrata
