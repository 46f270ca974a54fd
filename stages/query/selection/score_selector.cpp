#include "stages/query/selection/score_selector.hpp"

#include <algorithm>
#include <climits>
#include <numeric>

#include "stages/query/selection/alignment.hpp"

namespace kerrata {

int ScoreSelector::least_needed(const Goal& goal, int best) {
  return goal.best_only ? best - kMismatchLoss : INT_MIN;
}

void ScoreSelector::choose(std::span<const int> scores, Goal goal, std::uint64_t seed,
                           const Selector<Ranked>::Consumer& consumer) {
  order_.resize(scores.size());
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::sort(order_, {}, [&](std::size_t i) { return std::pair(-scores[i], i); });
  const auto offer = [&] {
    for (const std::size_t index : order_) {
      const int loss = scores[order_[0]] - scores[index];
      const int stratum = std::min<int>(divide_up(loss, kMismatchLoss), goal.most);
      if (stratum > selector_.most()) return;
      selector_.add({stratum, index}, {kLotAPoint * static_cast<float>(loss)});
    }
  };
  goal.fewest = 0;
  goal.most = 2 * kMaxMismatches;
  selector_.reset(goal, seed, Selector<Ranked>::Mode::kAlone);
  offer();
  selector_.deliver(std::cref(offer), chosen_, consumer);
}

}  // namespace kerrata
