// The synchronizing set of a dna text (A₁): where a synchronizing fragment starts and lies inside a
// segment. The rule is quick to apply, so the stage records the rule and stores no set.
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

// They are the stage's facts too.
struct SyncParameters : SyncShape {
  void each_field(auto&& visit) {
    visit("word", word, 1, kLongestWord);
    visit("window", window, 1, kLongestFragment - 1);
    visit("tabled", tabled, 0, 1);
  }
  static NamedValues of_format_1() { return {{"tabled", 1}}; }
  // The sparsest set that every piece of a tuned read is sure to meet, if its fragments are long
  // enough to select much.
  static std::optional<SyncParameters> propose(const Plan& plan);
  // The next sparser set of fragments as long, if any. A few tuned reads have too few of them.
  std::optional<SyncParameters> sparser() const;
  void validate(const Plan& plan) const;
};

// Passes a bit for each position to take(first position, marks), a stretch at a time and in order.
// Returns how many marks are set.
std::uint64_t mark_text(
    const TextView& text, SyncShape shape, int threads,
    const std::function<void(std::uint64_t, std::span<const std::uint64_t>)>& take);

}  // namespace kerrata
