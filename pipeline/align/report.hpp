// The statistics of a run as people and programs read them.
#pragma once

#include <string>
#include <vector>

#include "pipeline/align/statistics.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

std::string summary_of(const AlignStatistics& statistics, double seconds);

// What --counts writes.
std::string counts_table(const AlignStatistics& statistics, const TextView& text);

// The files that `--stats path` may write, that one first. MultiQC draws one table or plot from
// each file named *_mqc.json, so such a path has a file beside it for each plot.
std::vector<std::string> stats_paths(const std::string& path);
// Their contents, in the same order; empty for a plot that this run does not have.
std::vector<std::string> stats_contents(const std::string& path, const AlignStatistics& statistics);

}  // namespace kerrata
