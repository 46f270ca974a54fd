#include "stages/query/selection/strata.hpp"

#include <algorithm>
#include <numeric>

namespace kerrata {
namespace {

std::uint64_t left_of(std::uint64_t limit, std::uint64_t used) {
  return limit - std::min(limit, used);
}

std::uint64_t total(const std::uint64_t* begin, const std::uint64_t* end) {
  return std::accumulate(begin, end, std::uint64_t{0});
}

}  // namespace

Strata::Quota Strata::quota(int stratum) const {
  return quota(stratum, total(counts_.begin(), counts_.begin() + stratum));
}

// `better` hits lie in the strata before.
inline Strata::Quota Strata::quota(int stratum, std::uint64_t better) const {
  Quota quota{0, 0};
  if (better == 0 || !goal_.best_only) {
    const bool drops = better + counts_[stratum] > goal_.drop_above;
    quota.chosen = drops ? 0 : left_of(std::min(goal_.max_hits, goal_.drop_above), better);
    quota.seen =
        goal_.drop_above == kNoLimit ? quota.chosen : left_of(goal_.drop_above + 1, better);
  }
  const std::uint64_t for_a_tie = better == 0 ? 2 : 0;
  const bool may_be_runners_up =
      better == 0 ? stratum > fewest_ : better == 1 && counts_[stratum - 1] == 1;
  quota.seen =
      std::max<std::uint64_t>({quota.seen, for_a_tie, may_be_runners_up ? goal_.runners_up : 0});
  return quota;
}

// A stratum that gives chosen hits stays open when it is full, as a later hit may draw a lower lot.
void Strata::close_needless() {
  std::uint64_t better = total_ - closed_;
  if (!goal_.best_only && better > goal_.drop_above) return close();
  for (; most_ >= fewest_; --most_) {
    better -= counts_[most_];
    const Quota wanted = quota(most_, better);
    if (wanted.chosen > 0 || counts_[most_] < wanted.seen) return;
    closed_ += counts_[most_];
  }
}

std::uint64_t Strata::chosen() const {
  std::uint64_t better = 0;
  std::uint64_t chosen = 0;
  for (int stratum = 0; stratum <= goal_.most; better += counts_[stratum++]) {
    chosen += std::min(counts_[stratum], quota(stratum, better).chosen);
  }
  return chosen;
}

Verdict Strata::verdict() const {
  const auto end = counts_.begin() + goal_.most + 1;
  const auto best = std::find_if(counts_.begin(), end, [](std::uint64_t hits) { return hits > 0; });
  if (best == end) return {};
  const std::uint64_t found = goal_.best_only ? *best : total_;
  if (found > goal_.drop_above) return {.dropped = true};
  const std::uint64_t runners_up = *best > 1 ? 0 : best[1];
  return {std::min(found, goal_.max_hits), false, *best > 1,
          static_cast<std::uint32_t>(std::min<std::uint64_t>(runners_up, goal_.runners_up))};
}

void Strata::settle_below(int stratum) {
  fewest_ = std::max(fewest_, std::min(stratum, goal_.most + 1));
  if (limited_) close_needless();
}

void Strata::start_rounds(int unavoidable) { last_ = std::max(fewest_, unavoidable) - 1; }

// The best stratum is usually one of the first, and a round costs more the further it reaches.
bool Strata::next_round() {
  if (last_ >= goal_.most) return false;
  fewest_ = last_ + 1;
  const int near = fewest_ + std::max<int>(fewest_ - 1, goal_.runners_up > 0);
  most_ = split_ ? fewest_ : goal_.best_only ? std::min(near, goal_.most) : goal_.most;
  closed_ = 0;
  if (limited_ && total_ > 0) close_needless();
  last_ = most_;
  return !finished();
}

void Strata::undo_round(bool split) {
  std::fill(counts_.begin() + fewest_, counts_.begin() + goal_.most + 1, 0);
  total_ = total(counts_.begin(), counts_.begin() + fewest_);
  closed_ = 0;
  if (split) last_ = fewest_ - 1;
  split_ |= split;
  most_ = last_;
}

}  // namespace kerrata
