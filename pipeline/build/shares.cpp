#include "pipeline/build/shares.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "pipeline/build/build.hpp"
#include "pipeline/build/watcher.hpp"

namespace kerrata {
namespace {

namespace fs = std::filesystem;

// The N of each build that has left a folder.
std::set<std::uint64_t> share_counts(const fs::path& folder) {
  std::set<std::uint64_t> counts;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, absent)) {
    const std::string name = entry.path().filename();
    std::uint64_t count = 0;
    std::from_chars(name.data() + (name.rfind('-') + 1), name.data() + name.size(), count);
    if (count > 0 && count <= kMostShares) counts.insert(count);
  }
  return counts;
}

// Empty if there is none.
std::string flaw_of(const std::vector<EarlierBuild>& share, std::vector<Step> steps,
                    const Manifest& wanted) {
  for (Step& step : steps) {
    Watcher::check();
    look_for_earlier(step, wanted, share);
    if (!step.kept_from) return step.reason.empty() ? "it lacks " + step.name : step.reason;
  }
  return "";
}

FoundShares find_all(const fs::path& folder, std::uint64_t count, const std::vector<Step>& steps,
                     const Manifest& wanted) {
  FoundShares found;
  std::vector<std::string> missing;
  for (BuildShare share{0, count}; share.number < count; ++share.number) {
    const fs::path own = folder / share_folder_name(share);
    const std::optional<EarlierBuild> build = EarlierBuild::read(own, kManifestName);
    const std::string flaw = build         ? flaw_of({*build}, steps_of_share(steps, share), wanted)
                             : exists(own) ? "it is unfinished"
                                           : "it is missing";
    if (flaw.empty()) {
      found.usable.push_back(*build);
    } else {
      missing.push_back(fmt::format("--part {}/{} ({})", share.number + 1, count, flaw));
    }
  }
  found.missing = fmt::format("{}", fmt::join(missing, ", "));
  return found;
}

}  // namespace

std::string describe_share(BuildShare share) {
  return fmt::format("{} of {}", share.number + 1, share.count);
}

std::string share_folder_name(BuildShare share) {
  return fmt::format("{}-of-{}", share.number + 1, share.count);
}

bool is_shared(const Step& step) { return step.shard || (step.stage && step.stage->build_share); }

std::vector<Step> steps_of_share(const std::vector<Step>& steps, BuildShare share) {
  std::set<std::string_view> inputs = {"text"};
  for (const Step& step : steps) {
    if (is_shared(step)) inputs.insert(step.stage->inputs.begin(), step.stage->inputs.end());
  }
  std::vector<Step> own;
  for (const Step& step : steps) {
    const bool in_part = is_shared(step) && !step.shard;
    const bool whole =
        step.shard ? *step.shard % share.count == share.number : inputs.contains(step.name);
    if (!in_part && !whole) continue;
    const std::uint64_t parts = in_part ? share.count : 1;
    const StageEstimate& all = step.estimate;
    own.push_back({.name = step.name,
                   .stage = step.stage,
                   .estimate = {all.bytes / parts, all.scratch / parts, all.seconds / parts},
                   .shard = step.shard});
  }
  return own;
}

FoundShares find_shares(const fs::path& folder, const std::vector<Step>& steps,
                        const Manifest& wanted) {
  FoundShares best;
  for (const std::uint64_t count : share_counts(folder)) {
    FoundShares found = find_all(folder, count, steps, wanted);
    if (found.complete()) return found;
    if (found.usable.size() >= best.usable.size()) best = std::move(found);
  }
  return best;
}

void rely_on_shares(std::vector<Step>& steps, const std::vector<EarlierBuild>& shares) {
  for (Step& step : steps) {
    if (step.kept_from || !is_shared(step)) continue;
    if (step.shard) step.kept_from = &shares[*step.shard % shares.size()];
    step.estimate.scratch = 0;
  }
}

}  // namespace kerrata
