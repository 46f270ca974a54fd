// What the build knows of a stage, and what a stage knows of the build.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "io/store/stage_files.hpp"

namespace kerrata {

struct Plan;

// One of the equal shares of a stage's work, when a build is split among jobs.
struct BuildShare {
  std::uint64_t number = 0;  // from 0
  std::uint64_t count = 1;

  // It takes [begin(total), end(total)) of that many things.
  std::uint64_t begin(std::uint64_t total) const { return total * number / count; }
  std::uint64_t end(std::uint64_t total) const { return total * (number + 1) / count; }
};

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
  // What Stage::build_share wrote for each share, in order, if the build was split.
  std::span<const StageReader> shares{};
};

// The least BuildContext::memory that the command line gives a stage. Tests give less, which a
// stage takes as a wish for its smallest buffers.
inline constexpr std::uint64_t kLeastStageMemory = std::uint64_t{64} << 20;

struct StageEstimate {
  std::uint64_t bytes = 0;    // added to the index
  std::uint64_t scratch = 0;  // at the peak
  double seconds = 0;         // on one thread; only its ratio to other stages' matters
};

// The functions take a valid plan that has the stage and its inputs.
struct Stage {
  std::string_view name;
  std::vector<std::string_view> inputs;  // the stages it reads, besides the text
  StageEstimate (*estimate)(const Plan& plan, std::uint64_t memory);
  void (*build)(BuildContext& context);
  // If not null, does a share of the work, which build() then only joins with the others. Its
  // context has the stage's inputs: the same share of those that have shares, and the rest whole.
  void (*build_share)(BuildContext& context, BuildShare share) = nullptr;
};

}  // namespace kerrata
