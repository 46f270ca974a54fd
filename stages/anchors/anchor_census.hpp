// How many fragment anchors a text has and how they bunch up: the planner's view of its repeats.
#pragma once

#include <array>
#include <cstdint>

#include "stages/sync/sync_rule.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

struct AnchorCensus {
  std::uint64_t fragments = 0;  // exact
  // The anchors in groups of 2^(i-1) to 2^i - 1, estimated from a sample of the groups.
  std::array<std::uint64_t, 64> by_group_bits{};

  // One pass over the text, in 16 MiB.
  static AnchorCensus take(const TextView& text, SyncShape shape, int threads);
};

}  // namespace kerrata
