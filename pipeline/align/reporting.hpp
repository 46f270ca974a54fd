// Which of a read's hits, or of its proper pairs, are written.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "stages/query/searcher.hpp"

namespace kerrata {

enum class Report : std::uint8_t { kBest, kStrata, kAll };

struct Choice {
  std::uint64_t records = 0;  // 0 if there is no hit, or the read is dropped
  std::uint64_t primary = 0;  // its place in the best stratum
  bool tied = false;
  bool dropped = false;
};

struct Reporting {
  Report report = Report::kBest;
  std::uint64_t max_hits = Task::kNoLimit;
  std::uint64_t drop_above = Task::kNoLimit;

  // The least that a search must find for choose(). Where ties are not all needed, `sample` of
  // them are, at least 2.
  Goal goal(int mismatches, std::uint64_t sample) const {
    const bool best_only = report != Report::kAll;
    if (drop_above != Task::kNoLimit) return {mismatches, best_only, drop_above + 1, best_only};
    return {mismatches, best_only, std::max(most_records(), sample), true};
  }

  // `found` hits meet the goal, and `in_best` of them have the fewest mismatches.
  Choice choose(std::uint64_t found, std::uint64_t in_best, std::uint64_t seed) const {
    if (found > drop_above) return {.dropped = true};
    if (in_best <= 1) return {.records = std::min(found, most_records())};
    return {std::min(found, most_records()), seed % in_best, true};
  }

  // `hits` have the fewest mismatches first.
  template <class Item>
  Choice choose(std::span<const Item> hits, std::uint64_t seed) const {
    std::size_t in_best = 0;
    while (in_best < hits.size() && hits[in_best].mismatches() == hits[0].mismatches()) ++in_best;
    return choose(hits.size(), in_best, seed);
  }

 private:
  std::uint64_t most_records() const { return report == Report::kBest ? 1 : max_hits; }
};

// It depends on the best stratum alone, so it is the same however much is reported.
constexpr std::uint8_t mapping_quality(int mismatches, bool tied) {
  return tied ? 0 : std::max(60 - 5 * mismatches, 20);
}

}  // namespace kerrata
