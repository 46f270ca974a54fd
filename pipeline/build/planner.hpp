// Chooses the stages of an index and their parameters (Theorem 1.2 in practice).
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/store/settings.hpp"
#include "io/store/stage_files.hpp"

namespace kerrata {

struct Tuning {
  int mismatches = 3;
  std::uint64_t read_length = 100;
  std::uint64_t index_size = 0;  // 0 for the default
  Settings experiments;  // from --x-set: STAGE.NAME replaces a choice, STAGE=0 drops a stage
};

// The plan holds tuning.NAME, the text's facts as text.NAME, and STAGE.NAME for each stage to
// build. It depends on the text and the tuning alone. Throws Error, naming the size needed, if the
// required stages do not fit.
Settings make_plan(const Tuning& tuning, const StageReader& text, int threads = 1);

// The plan's choices and their reasons in plain words, a sentence a line.
std::vector<std::string> explain_plan(const Settings& plan);

}  // namespace kerrata
