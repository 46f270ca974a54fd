// What a build says of itself, before and after.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "pipeline/build/budget.hpp"
#include "pipeline/build/schedule.hpp"

namespace kerrata {

struct StageCost {
  std::string name;
  bool kept = false;
  double seconds = 0;
  std::uint64_t memory = 0;
  std::uint64_t scratch = 0;
  std::uint64_t bytes = 0;
};

// A row for each stage, then the total time and bytes and the highest peaks.
std::string cost_table(const std::vector<StageCost>& costs);

// The text of --dry-run.
std::string forecast(const Plan& plan, const std::vector<Step>& steps, const Budget& budget,
                     std::uint64_t memory);

// As in "dna, 4,641,652 letters in 1 contig".
std::string describe_text(const TextFacts& text);
// The values of a group of the plan, as in "window=8 levels=2".
std::string describe_parameters(const NamedValues& plan, const std::string& group);

}  // namespace kerrata
