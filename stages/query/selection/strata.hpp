// The selector's rules: counts a read's hits by stratum, and knows how many of each still matter.
//
// A stratum is the hits with one number of mismatches; for a pair's, see PairHit.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>

#include "io/limits.hpp"

namespace kerrata {

inline constexpr std::uint64_t kNoLimit = ~std::uint64_t{0};

struct Goal {
  int fewest = 0;  // hits with fewer mismatches are ignored
  int most = 0;
  bool best_only = false;
  std::uint64_t max_hits = kNoLimit;    // the rest are left out, the worst first
  std::uint64_t drop_above = kNoLimit;  // with more hits, none is chosen
  std::uint32_t runners_up = 0;         // are counted up to this many
  bool count_only = false;
  bool by_penalty = false;  // a stratum's hits are chosen, and ordered, by the least penalty

  bool limited() const { return best_only || max_hits != kNoLimit || drop_above != kNoLimit; }
};

struct Verdict {
  std::uint64_t chosen = 0;  // 0 if there is no hit, or the read is dropped
  bool dropped = false;
  bool tied = false;
  std::uint32_t runners_up = 0;  // of an untied hit: those with one mismatch more

  bool has_hits() const { return chosen > 0 || dropped; }
};

class Strata {
 public:
  // Of a stratum's hits, so many are chosen, and so many must be seen to give the verdict.
  struct Quota {
    std::uint64_t chosen;
    std::uint64_t seen;
  };

  // Opens all of the goal's strata.
  void reset(const Goal& goal) {
    constexpr int kUsual = 6;  // a count that the compiler knows takes no call
    assert(goal.fewest >= 0 && goal.most <= 2 * kMaxMismatches);
    std::fill_n(counts_.begin(), kUsual, 0);
    if (goal.most + 2 > kUsual) std::fill_n(counts_.begin(), goal.most + 2, 0);
    goal_ = goal;
    limited_ = goal.limited();
    split_ = false;
    total_ = closed_ = 0;
    fewest_ = goal.fewest;
    most_ = last_ = goal.most;
  }
  const Goal& goal() const { return goal_; }

  // Only hits of fewest() to most() mismatches can still change the outcome.
  int fewest() const { return fewest_; }
  int most() const { return most_; }
  bool finished() const { return most_ < fewest_; }

  void count(int stratum, std::uint64_t hits = 1) {
    assert(stratum >= fewest_ && stratum <= most_);
    counts_[stratum] += hits;
    total_ += hits;
    if (limited_) close_needless();
  }
  std::uint64_t counted(int stratum) const { return counts_[stratum]; }
  // It can only fall as more hits are counted.
  Quota quota(int stratum) const;
  // Of the hits so far. They are the first by stratum and lot.
  std::uint64_t chosen() const;
  Verdict verdict() const;

  // Every hit with fewer mismatches has been counted.
  void settle_below(int stratum);
  void close() { most_ = -1; }

  // A search goes in rounds, each for some strata. The first follows start_rounds(), which is told
  // how many mismatches no hit can avoid. next_round() is false when none is needed.
  void start_rounds(int unavoidable);
  bool next_round();
  // Forgets the round's hits. With `split`, the round ends, and the next ones have a stratum each.
  void undo_round(bool split);

 private:
  Quota quota(int stratum, std::uint64_t better) const;
  void close_needless();

  Goal goal_;
  bool limited_ = false;
  bool split_ = false;
  int fewest_ = 0;
  int most_ = 0;
  int last_ = 0;              // stratum of the round
  std::uint64_t total_ = 0;   // of counts_
  std::uint64_t closed_ = 0;  // of those, in the strata that this round has closed
  std::array<std::uint64_t, 2 * kMaxMismatches + 2> counts_{};
};

}  // namespace kerrata
