// Has the one selector choose among clipped hits, or pairs with them, which are ranked by score.
//
// The best score is stratum 0, and each further stratum is the loss of one more mismatch. So
// limits, ties and runners-up mean what they do for whole hits.
#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "stages/query/selection/selector.hpp"

namespace kerrata {

struct Ranked {
  int stratum;
  std::size_t index;  // among the scores

  int mismatches() const { return stratum; }
  std::uint64_t bits() const { return index; }
  auto operator<=>(const Ranked&) const = default;  // NOLINT(modernize-use-nullptr)
};

class ScoreSelector {
 public:
  // The least score that may change what the goal chooses, once `best` is known to be reached.
  static int least_needed(const Goal& goal, int best);

  // As Selector::deliver. The goal's strata are not read.
  void choose(std::span<const int> scores, Goal goal, std::uint64_t seed,
              const Selector<Ranked>::Consumer& consumer);

 private:
  Selector<Ranked> selector_;
  std::vector<std::size_t> order_;
  std::vector<Ranked> chosen_;
};

}  // namespace kerrata
