// One pair's search: its mates, and the selector that its proper pairs go to.
#pragma once

#include <array>
#include <vector>

#include "stages/query/pairs/pair_rule.hpp"

namespace kerrata {

// Set the mates' tasks, reset the selector for totals of up to 2k, and give it to a PairSearcher.
// That uses the tasks for searches of its own, and leaves only their patterns and strands.
struct PairTask {
  struct Mate {
    Task* task = nullptr;
    Strands strands = Strands::kBoth;
    int floor = 0;         // it has no hit with fewer mismatches
    int paired = -1;       // its hits of up to this many are in all their pairs
    bool crowded = false;  // the strata after those have too many hits to scan beside each
    int listed = -1;       // `hits` has all of them up to this one
    std::vector<Hit> hits;
  };

  std::array<Mate, 2> mates;
  Selector<PairHit> selector;

  MateLengths lengths() const { return {mates[0].task->length(), mates[1].task->length()}; }
};

}  // namespace kerrata
