// `kerrata search`: patterns in, BED or counts out, on all threads and in input order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/store/stage_files.hpp"
#include "pipeline/progress.hpp"
#include "stages/query/search_counts.hpp"
#include "stages/query/switches.hpp"
#include "stages/query/task.hpp"

namespace kerrata {

struct SearchOptions {
  std::vector<std::string> patterns;
  std::optional<std::string> pattern_file;
  int mismatches = 0;
  bool indels = false;
  int most_indels = kMaxMismatches;
  Strands strands = Strands::kBoth;
  std::optional<std::string> pam5;
  std::optional<std::string> pam;
  bool count = false;
  std::string output = "-";
  int threads = 1;
  std::uint64_t memory = 0;  // 0 if not given
  std::string scratch;
  Switches switches;
  // A pattern's hits are written by position; if it has more than this, in sorted runs this long.
  std::size_t most_sorted = std::size_t{1} << 20;
};

struct SearchSummary {
  std::uint64_t patterns = 0;
  std::uint64_t patterns_with_hits = 0;
  std::uint64_t hits = 0;
  std::uint64_t too_short = 0;  // patterns of k letters or fewer, which are given no hits
  std::string first_too_short;
  std::vector<std::string> warnings;  // about the file of patterns
  SearchCounts counts;
};

SearchSummary search_patterns(const StageSet& stages, SearchOptions options, Progress& progress);

}  // namespace kerrata
