// Which of a read's hits, or of its proper pairs, are written, and how sure the primary one is.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "stages/query/selection/strata.hpp"

namespace kerrata {

enum class Report : std::uint8_t { kBest, kStrata, kAll };

// So many runners-up give the lowest MAPQ, and more are not counted.
inline constexpr std::uint32_t kMostRunnersUp = 64;

struct Reporting {
  Report report = Report::kBest;
  std::uint64_t max_hits = kNoLimit;
  std::uint64_t drop_above = kNoLimit;
  bool ties_in_nh = false;

  Goal goal(int most) const {
    return {.most = most,
            .best_only = report != Report::kAll,
            .max_hits = report == Report::kBest ? 1 : max_hits,
            .drop_above = drop_above,
            .runners_up = kMostRunnersUp};
  }
  // A mate that is in no proper pair gets its best hit, unless it would be dropped as a read.
  Goal lone_mate_goal(int most) const {
    Goal lone = goal(most);
    lone.best_only |= drop_above == kNoLimit;
    lone.max_hits = 1;
    return lone;
  }

  // The value of NH.
  std::uint64_t hit_count(const Verdict& verdict) const {
    return std::max<std::uint64_t>(verdict.chosen, ties_in_nh && verdict.tied ? 2 : 1);
  }
};

// The scale is in docs/output.md.
constexpr std::uint8_t mapping_quality(int differences, const Verdict& verdict) {
  constexpr int kByDoublings[] = {24, 21, 18, 14, 10, 6, 3};
  static_assert(kMostRunnersUp == 1U << (std::size(kByDoublings) - 1));
  if (verdict.tied) return 0;
  if (verdict.runners_up == 0) return std::max(60 - 5 * differences, 25);
  return kByDoublings[std::bit_width(verdict.runners_up) - 1];
}

}  // namespace kerrata
