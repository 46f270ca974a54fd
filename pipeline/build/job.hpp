// The first step of every build: reads the reference, and plans.
#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "pipeline/build/budget.hpp"
#include "pipeline/build/build.hpp"
#include "pipeline/build/schedule.hpp"
#include "pipeline/progress.hpp"

namespace kerrata {

struct Job {
  std::unique_ptr<StageReader> text;  // in scratch
  Budget budget;
  Plan plan;
  Manifest wanted;  // the plan and the text
  std::vector<Step> steps;
};

Job prepare_job(const BuildRequest& request, const std::filesystem::path& scratch,
                Progress& progress);

// A folder that can be written, at or near the index's `directory` if possible.
std::filesystem::path default_scratch(const std::filesystem::path& directory);
std::filesystem::path scratch_for(const BuildRequest& request);

// A stage's place in the build. Throws UsageError for a name that is no stage's.
std::size_t stage_rank(std::string_view name);
// That of the last stage that the request asks for.
std::size_t last_rank(const BuildRequest& request);
std::vector<Step> steps_up_to(std::vector<Step> steps, std::size_t rank);

}  // namespace kerrata
