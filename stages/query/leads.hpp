// What is known of where a task's hits may lie, when the index is in shards.
//
// Shards are not there to be asked during a search. Passes over them find a task's diagonals
// beforehand, and the search then goes through those as it would through any method's candidates. A
// search that needs more than was found says so, and is done again after the next pass.
#pragma once

#include <compare>
#include <cstdint>
#include <span>

#include "io/limits.hpp"

namespace kerrata {

// A strand of a pattern, laid with its first letter at some position, which may be before the text.
//
//   | position: 63, signed | reverse: 1 |
class Diagonal {
 public:
  Diagonal() = default;
  Diagonal(std::int64_t position, bool reverse) : packed_(2 * position + reverse) {}

  std::int64_t position() const { return packed_ >> 1; }
  bool reverse() const { return packed_ & 1; }
  std::int64_t bits() const { return packed_; }
  auto operator<=>(const Diagonal&) const = default;  // NOLINT(modernize-use-nullptr)

 private:
  std::int64_t packed_ = 0;
};

// The diagonals of the whole hits with up to so many differences, or those of the windows. Windows
// are only sought where there is no whole hit, so each need includes the lower ones.
using Need = std::int8_t;
inline constexpr Need kNoNeed = -1;
inline constexpr Need kWholeHits = kMaxMismatches;
inline constexpr Need kWindows = kWholeHits + 1;

class LeadStore {
 public:
  virtual ~LeadStore() = default;
  // One or more of the `count` from `first`. They are good until the next call.
  virtual std::span<const Diagonal> read(std::uint64_t first, std::uint64_t count) = 0;
};

struct Leads {
  // Whether they meet the need. If not, the first such need is noted.
  bool meet(Need need) {
    if (need > met && wanted == kNoNeed) wanted = need;
    return need <= met;
  }

  // In the store; distinct and sorted.
  std::uint64_t first : 56 = 0;
  Need met : 8 = kNoNeed;
  std::uint64_t count : 56 = 0;
  Need wanted : 8 = kNoNeed;
};

}  // namespace kerrata
