// Where two mates must lie to be a proper pair.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "stages/query/task.hpp"

namespace kerrata {

enum class Orientation : std::uint8_t { kInward, kOutward, kSameStrand };  // fr, rf, ff

struct PairHit {
  std::array<Hit, 2> mates;

  int mismatches() const { return mates[0].mismatches() + mates[1].mismatches(); }
  std::uint64_t bits() const { return random_bits(mates[0].bits(), mates[1].bits()); }
  auto operator<=>(const PairHit&) const = default;
};

// The positions, from first to last, at which a mate may start, and its strand.
struct Window {
  std::int64_t first;
  std::int64_t last;
  bool reverse;
};

using MateLengths = std::array<std::int64_t, 2>;

struct PairRule {
  Orientation orientation = Orientation::kInward;
  std::int64_t min_insert = 0;
  std::int64_t max_insert = 1000;

  Strands second_strands(Strands first) const {
    if (first == Strands::kBoth || orientation == Orientation::kSameStrand) return first;
    return first == Strands::kForward ? Strands::kReverse : Strands::kForward;
  }

  bool other_strand(bool reverse) const {
    return reverse == (orientation == Orientation::kSameStrand);
  }

  // For the other mate, given a hit of `mate`. It takes no account of the contig's ends.
  Window window(const MateLengths& lengths, int mate, Hit hit) const {
    const bool other_reverse = other_strand(hit.reverse());
    const bool first_reverse = mate == 0 ? hit.reverse() : other_reverse;
    const int left = first_reverse == (orientation == Orientation::kOutward) ? 0 : 1;
    if (lengths[left] > max_insert) return {0, -1, other_reverse};
    // How far the right mate starts after the left one. It may end inside it.
    const std::int64_t farthest = max_insert - lengths[1 - left];
    const std::int64_t nearest =
        lengths[left] >= min_insert ? 0 : std::max<std::int64_t>(min_insert - lengths[1 - left], 0);
    const auto at = static_cast<std::int64_t>(hit.position());
    if (mate == left) return {at + nearest, at + farthest, other_reverse};
    return {at - farthest, at - nearest, other_reverse};
  }

  // The most positions that a window has.
  std::uint64_t widest_window(const MateLengths& lengths) const {
    std::int64_t widest = 0;
    for (const bool reverse : {false, true}) {
      const Window one = window(lengths, 0, Hit(0, reverse, 0));
      widest = std::max(widest, one.last - one.first + 1);
    }
    return widest;
  }
};

}  // namespace kerrata
