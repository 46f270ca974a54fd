// Which stages a build has to run, why, and what they will need.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/build/manifest.hpp"
#include "stages/plan.hpp"

namespace kerrata {

// The stages that an earlier build, finished or not, left in a folder.
struct EarlierBuild {
  std::filesystem::path folder;
  Manifest manifest;

  // Empty if the folder's manifest of that name is missing or damaged.
  static std::optional<EarlierBuild> read(const std::filesystem::path& folder,
                                          std::string_view name);
};

struct Step {
  std::string name;
  const Stage* stage = nullptr;  // null for the text
  StageEstimate estimate;
  const EarlierBuild* kept_from = nullptr;  // has the stage, intact and with the same fingerprint
  std::string reason{};                     // why an earlier build's stage is of no use
  std::optional<std::uint64_t> shard{};     // the step builds all stages of that one
};

// The text and then every stage of the plan, or every shard.
std::vector<Step> plan_steps(const Plan& plan, const StageRecord& text, std::uint64_t stage_memory);

// Why the stage of `earlier` cannot stand for that of `wanted`; empty if its fingerprint is equal.
std::string difference(const Step& step, const Manifest& wanted, const Manifest& earlier);

// Why a finished index of format 1 is not what that format's planner made of this tuning and these
// overrides; empty if it is. `wanted` has the text.
std::string format_1_difference(Tuning tuning, const NamedValues& overrides, const Manifest& wanted,
                                const Manifest& index);

// What is wrong with a stage's files; empty if they are intact. It reads every byte.
std::string damage_to(const StageRecord& record, const std::filesystem::path& folder);

// Sets kept_from or reason. It reads every byte of what it keeps.
void look_for_earlier(Step& step, const Manifest& wanted, const std::vector<EarlierBuild>& builds);

// Of the steps that are not kept.
struct DiskNeed {
  std::uint64_t index = 0;
  std::uint64_t scratch = 0;  // at its peak
  std::uint64_t both = 0;     // at their peak, if they share a disk
};
DiskNeed disk_need(const std::vector<Step>& steps);

// Throws Error, naming the amount needed, if a disk is too small.
void check_disks(const DiskNeed& need, const std::filesystem::path& index,
                 const std::filesystem::path& scratch);

}  // namespace kerrata
