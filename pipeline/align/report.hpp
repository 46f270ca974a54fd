// The statistics of a run as people and programs read them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/align/statistics.hpp"
#include "stages/plan.hpp"

namespace kerrata {

std::string summary_of(const AlignStatistics& statistics, double seconds);

// Names the options to rebuild with, if most reads suited the index badly.
std::optional<std::string> hint_for(const AlignStatistics& statistics, int k, const Tuning& tuning);

// The files that `--stats path` writes, that one first. MultiQC draws one table or plot from each
// file named *_mqc.json, so such a path has a file beside it for each plot.
std::vector<std::string> stats_paths(const std::string& path, bool paired);
// Their contents, in the same order.
std::vector<std::string> stats_contents(const std::string& path, const AlignStatistics& statistics);

}  // namespace kerrata
