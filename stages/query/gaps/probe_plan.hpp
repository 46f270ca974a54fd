// The probes of which any alignment with gaps matches one.
//
// The pattern is cut into pieces whose budgets, plus one each, add up to most + 1, so some piece
// keeps within its budget. Long patterns get most + 1 exact pieces. A piece with a budget is probed
// once for each way to spend some of it on indels, and the rest is left for mismatches.
#pragma once

#include <vector>

#include "stages/query/prober.hpp"
#include "stages/query/suffix_array/recutter.hpp"

namespace kerrata {

// Takes the number of pieces that costs least, or `pieces` if that is not 0. It gives no probes
// where a scan of the text, at `scan_cost`, is cheaper.
std::vector<Probe> plan_probes(Prober& prober, std::uint32_t length, int most, int indels,
                               unsigned pieces, double scan_cost);

// Moves the cuts between exact pieces where one of them lies in a large repeat.
class ProbeCutter {
 public:
  explicit ProbeCutter(const StageSet& stages) : array_(stages), recutter_(array_) {}

  // The result is good until the next call.
  std::span<const Probe> rarest(const Task& task, std::span<const Probe> planned);

 private:
  bool is_crowded(const Pattern& pattern, const Probe& probe) const;

  SuffixArrayView array_;
  Recutter recutter_;
  Scheme scheme_;
  std::vector<Probe> moved_;
};

}  // namespace kerrata
