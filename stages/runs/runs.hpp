// The runs of a dna text (the τ-runs of Section 6), with their misperiods.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>

#include "io/limits.hpp"
#include "stages/runs/periodicity.hpp"
#include "stages/stage.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

inline constexpr unsigned kMaxMisperiods = kMaxMismatches + 1;

// Text positions on one side of a run, nearest first. There are fewer than were asked for only if
// the segment has no more.
struct Misperiods {
  unsigned count = 0;
  std::array<std::uint64_t, kMaxMisperiods> positions;

  std::span<const std::uint64_t> all() const { return {positions.data(), count}; }
};

// A stretch of one segment that has a small period and cannot be made longer.
struct Run {
  std::uint64_t begin;
  std::uint64_t end;
  unsigned period;           // the smallest
  PeriodicString extension;  // takes text positions
  Segment segment;
  Misperiods left;   // begin - 1 first
  Misperiods right;  // end first
};

extern const Stage kRunsStage;

// They are the stage's facts too.
struct RunParameters {
  unsigned min_length = 1;
  unsigned max_period = 0;  // 0 for no runs
  unsigned misperiods = 1;  // the most on each side
  // These make the size estimates of runs and periodic upper bounds.
  std::uint64_t count = 0;
  std::uint64_t period_sum = 0;

  void each_field(auto&& visit) {
    visit("min_length", min_length, 1, kMaxPatternLength);
    visit("max_period", max_period, 0, kMaxPeriod);
    visit("misperiods", misperiods, 1, kMaxMisperiods);
    visit("count", count, 0, kMaxTextLength);
    visit("period_sum", period_sum, 0, kMaxTextLength * kMaxPeriod);
  }
  // For the plan's sync stage, with nothing counted. Periodic reads need runs.
  static RunParameters propose(const Plan& plan, bool periodic);
  // Sets count and period_sum, in one pass over the text.
  void count_runs(const TextView& text, int threads);
  void validate(const Plan& plan) const;
};

// Streams the runs in text order; begins and ends both ascend strictly.
void for_each_run(const StageReader& stage, const std::function<void(const Run&)>& visit);

}  // namespace kerrata
