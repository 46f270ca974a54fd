// Finds the diagonals on which a search with gaps, or in part, has to look. It searches pieces of
// the pattern through whatever structure suits each; or, with an index in shards, reads the task's
// leads.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "stages/query/probes/probe_planner.hpp"

namespace kerrata {

// Is told of each task in turn.
class ProbeListener {
 public:
  virtual ~ProbeListener() = default;

  // A diagonal may come more than once.
  virtual void take(Task& task, std::span<const Diagonal> diagonals) = 0;
  // It is not `whole` if a probe had more hits than the limit.
  virtual void finish(Task&, bool /*whole*/) {}
};

class Prober {
 public:
  Prober(const StageSet& stages, const Switches& switches, ProbeRules rules = {});
  Prober(const Prober&) = delete;

  // Starts afresh, even after an exception.
  void listen(ProbeListener& listener);
  // The task may wait for others until run(). Returns false, and does nothing, where a scan of the
  // text would be cheaper.
  bool add(Task& task, Need need, std::uint64_t limit = kNoLimit);
  void run();

 private:
  static constexpr std::size_t kPieces = 2 * Searcher::kBatch;

  struct Waiting {
    Task* task;
    std::array<std::int64_t, 2> offsets;  // of the probe in each strand
    bool last;
  };

  void read_leads(Task& task, Need need);
  void add_probe(Task& task, const Probe& probe, std::uint64_t limit);
  void pass_on(const Waiting& waiting, std::span<const Hit> hits);

  bool dna_;
  std::optional<Searcher> searcher_;  // neither is there for an index in shards
  std::optional<ProbePlanner> planner_;
  ProbeListener* listener_ = nullptr;
  std::vector<Task> pieces_;
  std::vector<Waiting> waiting_;
  bool whole_ = true;
};

}  // namespace kerrata
