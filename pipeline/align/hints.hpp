// Advice at the end of a run that could have gone better.
#pragma once

#include <string>
#include <vector>

#include "pipeline/align/options.hpp"
#include "pipeline/align/statistics.hpp"
#include "stages/plan.hpp"

namespace kerrata {

// One names a preset, if many reads did not align. One names the options to rebuild with, if most
// reads suited the index badly.
std::vector<std::string> hints_for(const AlignStatistics& statistics, const AlignOptions& options,
                                   const Plan& plan);

}  // namespace kerrata
