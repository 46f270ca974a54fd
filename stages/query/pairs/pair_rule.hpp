// Where two mates must lie to be a proper pair.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "stages/query/task.hpp"

namespace kerrata {

enum class Orientation : std::uint8_t { kInward, kOutward, kSameStrand };  // fr, rf, ff

// How far mates that overlap must keep to their order.
enum class Overlap : std::uint8_t {
  kStartInOrder,  // the left one starts no later than the right one
  kDovetail,      // in no way
  kStaggered,     // the left one starts earlier and ends earlier
  kNested,        // that, or one lies within the other
};

// The stratum of a pair is the total of its mates', or the lower of them.
inline int pair_stratum(bool by_lower_mate, int one, int other) {
  return by_lower_mate ? std::min(one, other) : one + other;
}

struct PairHit {
  std::array<Hit, 2> mates;
  bool by_lower_mate = false;

  int mismatches() const {
    return pair_stratum(by_lower_mate, mates[0].mismatches(), mates[1].mismatches());
  }
  std::uint64_t bits() const { return random_bits(mates[0].bits(), mates[1].bits()); }
  auto operator<=>(const PairHit&) const = default;  // NOLINT(modernize-use-nullptr)
};

// The text that a mate's hit covers.
struct Extent {
  std::int64_t begin;
  std::int64_t end;
  bool reverse;

  std::int64_t size() const { return end - begin; }
};

// How much text a hit of a mate may cover.
struct Sizes {
  std::int64_t least;
  std::int64_t most;
};

// The positions, from first to last, at which a mate may start, and its strand.
struct Window {
  std::int64_t first;
  std::int64_t last;
  bool reverse;

  std::uint64_t width() const { return std::max<std::int64_t>(last - first + 1, 0); }
};

// It takes no account of contigs.
struct PairRule {
  Orientation orientation = Orientation::kInward;
  std::int64_t min_insert = 0;
  std::int64_t max_insert = 1000;
  Overlap overlap = Overlap::kStartInOrder;

  Strands second_strands(Strands first) const {
    if (first == Strands::kBoth || orientation == Orientation::kSameStrand) return first;
    return first == Strands::kForward ? Strands::kReverse : Strands::kForward;
  }

  bool other_strand(bool reverse) const {
    return reverse == (orientation == Orientation::kSameStrand);
  }

  // Whether a mate on this strand belongs on the left.
  bool leads(int mate, bool reverse) const {
    if (orientation == Orientation::kSameStrand) return reverse == (mate == 1);
    return reverse == (orientation == Orientation::kOutward);
  }

  bool in_order(Extent left, Extent right) const {
    if (overlap == Overlap::kStartInOrder) return left.begin <= right.begin;
    if (overlap == Overlap::kDovetail) return left.begin < right.end;
    if (overlap == Overlap::kStaggered) return left.begin < right.begin && left.end < right.end;
    return left.begin <= right.begin || left.end <= right.end;
  }

  // `other` is on the strand that it must be on.
  bool admits(int mate, Extent own, Extent other) const {
    const Extent left = leads(mate, own.reverse) ? own : other;
    const Extent right = leads(mate, own.reverse) ? other : own;
    const std::int64_t outer = std::max(left.end, right.end) - std::min(left.begin, right.begin);
    return in_order(left, right) && outer >= min_insert && outer <= max_insert;
  }

  // Holds every start of the other mate that admits() can accept, and few more.
  Window window(int mate, Extent own, Sizes other) const {
    Window window{own.end - max_insert, own.begin + max_insert - other.least,
                  other_strand(own.reverse)};
    if (std::max(own.size(), other.least) > max_insert) return {0, -1, window.reverse};
    const bool may_cross = (overlap == Overlap::kDovetail || overlap == Overlap::kNested) &&
                           own.size() + other.most > min_insert;
    if (leads(mate, own.reverse)) {
      const std::int64_t nearest =
          own.size() >= min_insert ? 0 : std::max<std::int64_t>(min_insert - other.most, 0);
      window.first = std::max(window.first, own.begin + (may_cross ? 1 - other.most : nearest));
    } else {
      const std::int64_t nearest =
          other.most >= min_insert ? 0 : std::max<std::int64_t>(min_insert - own.size(), 0);
      window.last = std::min(window.last, may_cross ? own.end - 1 : own.begin - nearest);
    }
    return window;
  }
};

}  // namespace kerrata
