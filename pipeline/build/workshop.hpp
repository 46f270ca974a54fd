// Carries out one step of a build: the text, a stage, a share of one, or a shard.
#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <vector>

#include "pipeline/build/job.hpp"

namespace kerrata {

class Workshop {
 public:
  using Report = std::function<void(double)>;  // as BuildContext::progress

  // Writes into `folder`. Any `shares` are all those of the build, and are joined.
  Workshop(const BuildRequest& request, const Job& job, std::filesystem::path folder,
           std::filesystem::path scratch, std::span<const EarlierBuild> shares);

  // `done` lists what the folder holds. Returns the records of the step's stages.
  std::vector<StageRecord> build(const Step& step, const Manifest& done,
                                 const Report& report) const;

 private:
  StageRecord copy_text() const;
  StageRecord build_stage(const Stage& stage, const Manifest& done, const Report& report) const;
  std::vector<StageRecord> build_shard(const Step& step, const Manifest& done,
                                       const Report& report) const;
  StageSet open(std::span<const StageRecord> records) const;

  const BuildRequest& request_;
  const Job& job_;
  std::filesystem::path folder_;
  std::filesystem::path scratch_;
  std::span<const EarlierBuild> shares_;
};

}  // namespace kerrata
