// Moves the cuts between exact probes where one of them lies in a large repeat.
#pragma once

#include <span>
#include <vector>

#include "stages/query/probes/probe.hpp"
#include "stages/query/suffix_array/recutter.hpp"

namespace kerrata {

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
