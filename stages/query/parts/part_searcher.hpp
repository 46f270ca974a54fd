// Aligns a read in part: finds every window, and extends each to its best alignment.
//
// A read in a large repeat has thousands of windows. All are extended without gaps, and the 16 best
// of those stretches with gaps too, whatever the goal, so that every report mode sees the same
// hits.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stages/query/parts/gap_extender.hpp"
#include "stages/query/probes/prober.hpp"
#include "stages/query/selection/score_selector.hpp"

namespace kerrata {

// One for each thread. A read's probes are a batch of their own.
class PartSearcher final : private ProbeListener {
 public:
  PartSearcher(const StageSet& stages, const Switches& switches, WindowRule rule, bool gaps);

  // Replaces `parts`. No two of them share a pair of letters. Those too poor to matter to the goal
  // may be left out.
  void search(Task& task, const Goal& goal, std::vector<Alignment>& parts);
  // Passes on those that the goal chooses.
  void deliver(std::span<const Alignment> parts, const Goal& goal, std::uint64_t seed,
               const AlignmentConsumer<Alignment>& consumer);

 private:
  void take(Task&, std::span<const Diagonal> diagonals) override;
  void drop_repeats();
  void find_stretches(const Task& task, const Goal& goal);
  void extend_all(const Task& task, const Goal& goal, std::vector<Alignment>& parts);

  WindowRule rule_;
  Prober prober_;
  StretchFinder stretch_finder_;
  std::optional<GapExtender> extender_;
  ScoreSelector selector_;

  std::vector<Diagonal> diagonals_;
  std::size_t distinct_ = 0;                       // of them, after the last drop_repeats()
  std::vector<std::pair<int, Diagonal>> bounded_;  // diagonals after their upper bounds
  std::vector<GaplessStretch> stretches_;
  std::vector<std::int64_t> origins_;  // by part: the diagonal of its stretch
  std::vector<int> scores_;
  std::vector<Alignment> chosen_{32};
};

}  // namespace kerrata
