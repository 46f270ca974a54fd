// How far a read may differ from the reference, as `kerrata align` is told.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "io/limits.hpp"
#include "stages/query/parts/stretch_finder.hpp"

namespace kerrata {

struct MatchRules {
  static constexpr std::uint64_t kWhole = 10'000;

  // Of a read that trimming has left so long.
  int k_for(std::uint64_t length) const {
    return share
               ? static_cast<int>(std::min<std::uint64_t>(length * *share / kWhole, kMaxMismatches))
               : mismatches.value_or(0);
  }
  bool clips() const { return windows.length > 0; }

  std::optional<int> mismatches;       // the index's, if neither is given
  std::optional<std::uint32_t> share;  // of a read's length, out of kWhole; it goes first
  bool indels = false;
  WindowRule windows;
  bool window_is_shortest_contig = false;
};

}  // namespace kerrata
