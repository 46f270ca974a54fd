#include "pipeline/build/schedule.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>

#include "io/store/checksum.hpp"
#include "io/units.hpp"

namespace kerrata {
namespace {

namespace fs = std::filesystem;

// The values of the plan that a stage's bytes depend on directly.
NamedValues parameters_of(const Stage& stage, const NamedValues& plan) {
  // A manifest may leave out the defaults of a stage that --x-set added.
  NamedValues all = plan_group(Plan::from(plan).named(), stage.name);
  all.merge(plan_group(plan, "tuning"));
  all.merge(plan_group(plan, "text"));
  return all;
}

// A hash of the text's checksums, the stage's parameters and its inputs' fingerprints.
std::uint64_t fingerprint(const Stage& stage, const Manifest& manifest) {
  std::string all = format_manifest({parameters_of(stage, manifest.plan), {manifest.stages[0]}});
  for (const Stage* input : all_stages()) {
    if (std::count(stage.inputs.begin(), stage.inputs.end(), input->name) == 0) continue;
    all += fmt::format("{} {}\n", input->name, fingerprint(*input, manifest));
  }
  return checksum_of(all);
}

std::string changed_parameter(const NamedValues& now, const NamedValues& before) {
  for (const auto& [name, value] : now) {
    if (!before.contains(name)) return name + " is new";
    if (before.at(name) != value) {
      return fmt::format("{} was {} and is now {}", name, before.at(name), value);
    }
  }
  return now == before ? "a stage that it reads has changed" : "a parameter was dropped";
}

bool share_a_disk(const fs::path& a, const fs::path& b) {
  struct stat first {};
  struct stat second {};
  return stat(a.c_str(), &first) == 0 && stat(b.c_str(), &second) == 0 &&
         first.st_dev == second.st_dev;
}

void require_space(const fs::path& folder, std::uint64_t bytes, std::string_view purpose) {
  std::error_code failure;
  const fs::space_info space = fs::space(folder, failure);
  // Some network file systems report no size at all.
  if (failure || space.capacity == 0 || space.available >= bytes) return;
  throw Error(fmt::format("too little disk space in {}: about {} is needed for {}, and {} is free",
                          folder.string(), format_size(bytes), purpose,
                          format_size(space.available)));
}

}  // namespace

std::optional<EarlierBuild> EarlierBuild::read(const fs::path& folder, std::string_view name) {
  try {
    return EarlierBuild{folder, read_manifest(folder / name)};
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::vector<Step> plan_steps(const Plan& plan, const StageRecord& text,
                             std::uint64_t stage_memory) {
  std::vector<Step> steps = {{"text", nullptr, {text.bytes(), 0, 0}, nullptr, ""}};
  for (const Stage* stage : plan.stages()) {
    const StageEstimate estimate = stage->estimate(plan, stage_memory);
    if (!plan.shards) steps.push_back({std::string(stage->name), stage, estimate});
    for (std::uint64_t i = 0; plan.shards && i < plan.shards->count(plan.text.length); ++i)
      steps.push_back({.name = shard_name(i), .stage = stage, .estimate = estimate, .shard = i});
  }
  return steps;
}

std::string difference(const Step& step, const Manifest& wanted, const Manifest& earlier) {
  if (earlier.stages[0] != wanted.stages[0]) return "the reference has changed";
  if (step.stage && earlier.version != wanted.version)
    return fmt::format("it has format {}", earlier.version);
  if (!step.stage || fingerprint(*step.stage, wanted) == fingerprint(*step.stage, earlier))
    return "";
  // The tuning is what the user changed; the other parameters follow from it.
  const NamedValues tuning = plan_group(wanted.plan, "tuning");
  const NamedValues old_tuning = plan_group(earlier.plan, "tuning");
  if (tuning != old_tuning) return changed_parameter(tuning, old_tuning);
  return changed_parameter(parameters_of(*step.stage, wanted.plan),
                           parameters_of(*step.stage, earlier.plan));
}

std::string format_1_difference(Tuning tuning, const NamedValues& overrides, const Manifest& wanted,
                                const Manifest& index) {
  const Plan plan = Plan::from(index.plan);
  // That format has fewer facts of the text, so the files decide.
  if (index.stages[0].files != wanted.stages[0].files ||
      plan.text.alphabet != Plan::from(wanted.plan).text.alphabet) {
    return "the reference has changed";
  }
  if (tuning.index_size == 0)  // that format's default
    tuning.index_size = std::max(8 * plan.text.length, std::uint64_t{64} << 20);
  if (!plan_group(wanted.plan, "shards").empty()) return "it has no shards";
  NamedValues asked = overrides;
  write_fields(tuning, asked, "tuning.");
  const NamedValues stored = plan.named();
  for (const auto& [name, value] : asked) {
    if (value == 0 && index.find(name) != nullptr) return "it has the stage " + name;
    if (stored.contains(name) ? stored.at(name) != value : wanted.plan.contains(name))
      return changed_parameter({{name, value}}, stored);
  }
  return "";
}

std::string damage_to(const StageRecord& record, const fs::path& folder) {
  try {
    StageReader(folder, record).verify();
    return "";
  } catch (const Error& error) {
    return error.what();
  }
}

void look_for_earlier(Step& step, const Manifest& wanted, const std::vector<EarlierBuild>& builds) {
  for (const EarlierBuild& build : builds) {
    const std::vector<StageRecord> records = build.manifest.records_of(step.name);
    if (records.empty()) continue;
    step.reason = difference(step, wanted, build.manifest);
    for (const StageRecord& record : records) {
      if (step.reason.empty()) step.reason = damage_to(record, build.folder);
    }
    if (step.reason.empty()) {
      step.kept_from = &build;
      return;
    }
  }
}

DiskNeed disk_need(const std::vector<Step>& steps) {
  DiskNeed need;
  for (const Step& step : steps) {
    if (step.kept_from) continue;
    need.index += step.estimate.bytes;
    need.scratch = std::max(need.scratch, step.estimate.scratch);
    need.both = std::max(need.both, need.index + step.estimate.scratch);
  }
  return need;
}

void check_disks(const DiskNeed& need, const fs::path& index, const fs::path& scratch) {
  if (share_a_disk(index, scratch)) return require_space(index, need.both, "the index and scratch");
  require_space(index, need.index, "the index");
  require_space(scratch, need.scratch, "scratch");
}

}  // namespace kerrata
