// The probes of which any alignment with gaps matches one.
//
// The pattern is cut into pieces whose budgets, plus one each, add up to most + 1, so some piece
// keeps within its budget. Long patterns get most + 1 exact pieces. A piece with a budget is probed
// once for each way to spend some of it on indels, and the rest is left for mismatches.
#pragma once

#include <vector>

#include "stages/query/probes/probe.hpp"

namespace kerrata {

struct GapProbeLimits {
  double cost;            // of a scan of the text; there are no probes unless they are cheaper
  std::uint32_t longest;  // letters of a probe; more than twice kMaxMismatches
  unsigned pieces;        // 0 for the number that costs least
};

std::vector<Probe> plan_gap_probes(ProbePricer& pricer, std::uint32_t length, int most, int indels,
                                   const GapProbeLimits& limits);

}  // namespace kerrata
