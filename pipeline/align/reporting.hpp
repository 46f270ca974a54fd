// Which of a read's hits, or of its proper pairs, are written, and how sure the primary one is.
#pragma once

#include <algorithm>
#include <cstdint>

#include "stages/query/selection/strata.hpp"

namespace kerrata {

enum class Report : std::uint8_t { kBest, kStrata, kAll };

struct Reporting {
  Report report = Report::kBest;
  std::uint64_t max_hits = kNoLimit;
  std::uint64_t drop_above = kNoLimit;

  Goal goal(int most) const {
    return {.most = most,
            .best_only = report != Report::kAll,
            .max_hits = report == Report::kBest ? 1 : max_hits,
            .drop_above = drop_above};
  }
  // A mate that is in no proper pair gets its best hit.
  Goal lone_mate_goal(int most) const { return Reporting().goal(most); }
};

constexpr std::uint8_t mapping_quality(int differences, const Verdict& verdict) {
  return verdict.tied ? 0 : std::max(60 - 5 * differences, 20);
}

}  // namespace kerrata
