#pragma once

#include <compare>
#include <cstdint>

namespace kerrata {

// Where a pattern, or its reverse complement, matches the text. Ordered by mismatches, position
// and strand.
//
//   | mismatches: 16 | position: 47 | reverse: 1 |
class Hit {
 public:
  Hit() = default;
  Hit(std::uint64_t position, bool reverse, int mismatches)
      : packed_(static_cast<std::uint64_t>(mismatches) << 48 | position << 1 | reverse) {}

  // Of the leftmost letter, in the whole text.
  std::uint64_t position() const { return packed_ << 16 >> 17; }
  bool reverse() const { return packed_ & 1; }
  int mismatches() const { return static_cast<int>(packed_ >> 48); }
  std::uint64_t bits() const { return packed_; }

  bool operator==(const Hit&) const = default;
  std::strong_ordering operator<=>(const Hit& other) const { return packed_ <=> other.packed_; }

 private:
  std::uint64_t packed_ = 0;
};

}  // namespace kerrata
