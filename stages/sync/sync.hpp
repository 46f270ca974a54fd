// The synchronizing set of a dna text (A₁): one bit for each position, set where a synchronizing
// fragment starts and lies inside a segment.
//
// Plan and facts: sync.word and sync.window. The fact `entries` counts the set.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "stages/stage.hpp"
#include "stages/sync/sync_rule.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

extern const Stage kSyncStage;

// Passes what the stage writes to take(first position, marks), a stretch at a time and in order.
// Returns how many marks are set.
std::uint64_t mark_text(
    const TextView& text, SyncShape shape, int threads,
    const std::function<void(std::uint64_t, std::span<const std::uint64_t>)>& take);

SyncShape planned_sync_shape(const Settings& plan);
SyncShape stored_sync_shape(const StageSet& stages);

}  // namespace kerrata
