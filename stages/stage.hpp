// What the build knows of a stage, and what a stage knows of the build.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string_view>
#include <vector>

#include "io/store/stage_files.hpp"

namespace kerrata {

struct Plan;

// A stage's bytes may depend on `plan` and `earlier` only, never on the other members.
struct BuildContext {
  const Plan& plan;
  const StageSet& earlier;
  StageWriter& output;
  std::uint64_t memory;  // for all the stage allocates or maps, file buffers too, but not the text
  int threads;
  std::filesystem::path scratch;
  // Takes the share of the stage that is done. Call it often, from outside OpenMP regions: it
  // throws when the build has been told to stop.
  std::function<void(double)> progress;
};

// The least BuildContext::memory that the command line gives a stage. Tests give less, which a
// stage takes as a wish for its smallest buffers.
inline constexpr std::uint64_t kLeastStageMemory = std::uint64_t{64} << 20;

struct StageEstimate {
  std::uint64_t bytes = 0;    // added to the index
  std::uint64_t scratch = 0;  // at the peak
  double seconds = 0;         // on one thread; only its ratio to other stages' matters
};

// Both functions take a valid plan that has the stage and its inputs.
struct Stage {
  std::string_view name;
  std::vector<std::string_view> inputs;  // the stages it reads, besides the text
  StageEstimate (*estimate)(const Plan& plan, std::uint64_t memory);
  void (*build)(BuildContext& context);
};

}  // namespace kerrata
