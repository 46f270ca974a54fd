// Builds chosen stages over a small text, with no planner and no manifest.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "stages/plan.hpp"

namespace kerrata::test {

// A fresh directory, removed with all it holds.
class TempDirectory {
 public:
  TempDirectory();
  TempDirectory(const TempDirectory&) = delete;
  ~TempDirectory();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

class TestIndex {
 public:
  // Builds the text stage from contigs named c0, c1 and so on.
  explicit TestIndex(const std::vector<std::string>& contigs, Alphabet alphabet = Alphabet::kDna);

  // Adds `parameters`, named STAGE.NAME, to the plan and builds the stage. It refuses what
  // --x-set would.
  const StageReader& build(const Stage& stage, const NamedValues& parameters,
                           std::uint64_t memory = kLeastStageMemory, int threads = 2);
  template <class Parameters>
  requires requires(Parameters typed) {
    typed.each_field([](auto...) {});
  }
  const StageReader& build(const Stage& stage, const Parameters& parameters,
                           std::uint64_t memory = kLeastStageMemory, int threads = 2) {
    NamedValues values;
    write_fields(parameters, values, std::string(stage.name) + '.');
    return build(stage, values, memory, threads);
  }

  // Adds shards, each with the stages that `parameters` name.
  void add_shards(const ShardParameters& shards, const NamedValues& parameters);

  const StageSet& stages() const { return stages_; }
  const Plan& plan() const { return plan_; }
  TextView text() const { return TextView(stages_["text"]); }

 private:
  TempDirectory directory_;
  Plan plan_;
  StageSet stages_;
};

}  // namespace kerrata::test
