#include "pipeline/build/job.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>

#include "io/units.hpp"
#include "pipeline/build/layout.hpp"
#include "pipeline/build/reference.hpp"
#include "pipeline/build/watcher.hpp"

namespace kerrata {

namespace fs = std::filesystem;

Job prepare_job(const BuildRequest& request, const fs::path& scratch, Progress& progress) {
  keep_allocator_lean();
  Job job{};
  const auto show = [&](std::uint64_t letters) {
    Watcher::check();
    if (progress.due()) progress.update(fmt::format("text: {} letters", format_count(letters)));
  };
  job.text = std::make_unique<StageReader>(
      read_reference(request.references, request.open_reference, request.alphabet, scratch, show));
  Watcher::check();
  release_free_memory();
  job.budget = divide_memory(request.memory, request.threads, *job.text);
  job.plan = make_layout(request.tuning, request.align_memory, *job.text, request.overrides,
                         job.budget.threads);
  job.wanted = {job.plan.named(), {job.text->record()}};
  for (const auto& [name, value] : request.overrides) {
    if (name.find('.') == std::string::npos || job.plan.shards || job.wanted.plan.contains(name))
      continue;
    print_warning(fmt::format("--x-set {} does nothing: the index has no such stage", name));
  }
  job.steps = plan_steps(job.plan, job.text->record(), job.budget.stage);
  return job;
}

std::size_t stage_rank(std::string_view name) {
  std::vector<std::string_view> names = {"text"};
  for (const Stage* stage : all_stages()) names.push_back(stage->name);
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return found - names.begin();
  throw UsageError(
      fmt::format("there is no stage '{}'; the stages are {}", name, fmt::join(names, ", ")));
}

std::size_t last_rank(const BuildRequest& request) {
  return request.until.empty() ? all_stages().size() : stage_rank(request.until);
}

// A dry run has no directory yet, and a finished index may be read-only.
fs::path default_scratch(const fs::path& directory) {
  const fs::path near =
      exists(directory) ? directory : absolute(directory / "").parent_path().parent_path();
  return is_directory(near) && access(near.c_str(), W_OK) == 0 ? near : fs::temp_directory_path();
}

fs::path scratch_for(const BuildRequest& request) {
  return request.scratch.empty() ? default_scratch(request.directory) : request.scratch;
}

std::vector<Step> steps_up_to(std::vector<Step> steps, std::size_t rank) {
  std::erase_if(
      steps, [&](const Step& step) { return step.stage && stage_rank(step.stage->name) > rank; });
  return steps;
}

}  // namespace kerrata
