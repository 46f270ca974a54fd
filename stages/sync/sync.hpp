// The synchronizing set of a dna text (A₁): one bit for each position, set where a synchronizing
// fragment starts and lies inside a segment.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "stages/stage.hpp"
#include "stages/sync/sync_rule.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

extern const Stage kSyncStage;

struct SyncParameters : SyncShape {
  void each_field(auto&& visit) {
    visit("word", word, 1, kLongestWord);
    visit("window", window, 1, kLongestFragment - 1);
  }
  // The sparsest set that every piece of a tuned read is sure to meet, if its fragments are long
  // enough to select much.
  static std::optional<SyncParameters> propose(const Plan& plan);
  void validate(const Plan& plan) const;
};

struct SyncFacts : SyncParameters {
  std::uint64_t entries = 0;

  void each_field(auto&& visit) {
    SyncParameters::each_field(visit);
    visit("entries", entries);
  }
};

// Passes what the stage writes to take(first position, marks), a stretch at a time and in order.
// Returns how many marks are set.
std::uint64_t mark_text(
    const TextView& text, SyncShape shape, int threads,
    const std::function<void(std::uint64_t, std::span<const std::uint64_t>)>& take);

}  // namespace kerrata
