// One pair's search: its mates, and the selector that its proper pairs go to.
#pragma once

#include <array>
#include <vector>

#include "stages/query/pairs/pair_rule.hpp"

namespace kerrata {

// Set the mates' tasks, reset the selector for strata of up to most(), and give it to a
// PairSearcher. That uses the tasks for searches of its own, and resets their selectors.
struct PairTask {
  struct Mate {
    Task* task = nullptr;
    Strands strands = Strands::kBoth;
    int floor = 0;         // it has no hit with fewer mismatches
    int paired = -1;       // its hits of up to this many are in all their pairs
    bool crowded = false;  // the strata after those have too many hits to scan beside each
    int listed = -1;       // `hits` has all of them up to this one
    std::vector<Hit> hits;
    std::array<bool, 2> seen{};  // by strand: whether its last search had a hit there

    int k() const { return task->k; }
    Sizes sizes() const {
      const std::int64_t length = task->length() + task->tail();
      return {length - task->indels, length + task->indels};
    }
    Extent extent(Hit hit) const {
      const auto begin = static_cast<std::int64_t>(hit.position());
      return {begin, begin + task->length() + task->tail() + hit.stretch(), hit.reverse()};
    }
  };

  std::array<Mate, 2> mates;
  Selector<PairHit> selector;
  bool by_lower_mate = false;  // see pair_stratum()

  int stratum(int one, int other) const { return pair_stratum(by_lower_mate, one, other); }
  int most() const { return stratum(mates[0].k(), mates[1].k()); }
  // The most mismatches of a mate in a pair that still matters, if the other has `other` or more.
  int most_beside(int other) const {
    if (!by_lower_mate) return selector.most() - other;
    return other <= selector.most() ? kMaxMismatches : selector.most();
  }
  // The most positions at which one mate may start beside a hit of the other.
  std::uint64_t widest_window(const PairRule& rule) const {
    std::uint64_t widest = 0;
    for (const bool reverse : {false, true}) {
      for (const std::int64_t size : {mates[0].sizes().least, mates[0].sizes().most}) {
        widest = std::max(widest, rule.window(0, {0, size, reverse}, mates[1].sizes()).width());
      }
    }
    return widest;
  }
};

}  // namespace kerrata
