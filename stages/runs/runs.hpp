// The runs of a dna text (the τ-runs of Section 6), with their misperiods.
//
// Plan: runs.min_length, runs.max_period (at most kMaxPeriod and half of min_length; 0 for no runs)
// and runs.misperiods. Facts: those three, count and period_sum.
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

// Streams the runs in text order; begins and ends both ascend strictly.
void for_each_run(const StageReader& stage, const std::function<void(const Run&)>& visit);

struct RunCounts {
  std::uint64_t count = 0;
  std::uint64_t period_sum = 0;
};

// What the stage would find, in one pass over the text. If a plan has these as runs.count and
// runs.period_sum, the size estimates of runs and periodic are upper bounds.
RunCounts count_runs(const TextView& text, unsigned min_length, unsigned max_period, int threads);

// The plan's counts, or else those of a typical genome.
RunCounts expected_runs(const Settings& plan);

}  // namespace kerrata
