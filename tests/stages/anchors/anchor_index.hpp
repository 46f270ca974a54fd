// An index with anchors, trees and grids of any shape, and searches of it.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "stages/errata/errata.hpp"
#include "stages/grid/grid.hpp"
#include "stages/periodic/periodic.hpp"
#include "stages/suffix_array/suffix_array.hpp"
#include "stages/sync/sync.hpp"
#include "tests/support/full_scan.hpp"
#include "tests/support/searches.hpp"
#include "tests/support/test_index.hpp"

namespace kerrata::test {

struct AnchorSetup {
  SyncShape shape{4, 3};
  unsigned k = 3;
  unsigned levels = 3;
  unsigned leaf_size = 2;
  bool compact = false;
  unsigned large_list = 4;
  unsigned depth = 60;
  unsigned position_bits = 24;
  unsigned sampling = 1;
  std::uint64_t most_narrow = 0;
  std::uint64_t most_wide_bytes = std::uint64_t{1} << 30;
  std::uint64_t bytes = std::uint64_t{1} << 30;
  std::uint64_t memory = kLeastStageMemory;
  int threads = 2;
};

class AnchorIndex : public TestIndex {
 public:
  AnchorIndex(const std::vector<std::string>& contigs, const AnchorSetup& setup)
      : TestIndex(contigs), contigs_(contigs) {
    const auto add = [&](const Stage& stage, const NamedValues& parameters) {
      build(stage, parameters, setup.memory, setup.threads);
    };
    add(kSuffixArrayStage, {{"suffix_array.directory_letters", 4},
                            {"suffix_array.sampling", setup.sampling},
                            {"text.position_bits", setup.position_bits}});
    add(kRunsStage, {{"runs.min_length", setup.shape.span()},
                     {"runs.max_period", std::min(6U, setup.shape.span() / 2)},
                     {"runs.misperiods", 2 * setup.k + 1}});
    add(kSyncStage, {{"sync.word", setup.shape.word}, {"sync.window", setup.shape.window}});
    add(kAnchorsStage, {{"anchors.directory_bits", 8},
                        {"anchors.misperiods", setup.k + 1},
                        {"anchors.most_narrow", setup.most_narrow},
                        {"anchors.most_wide_bytes", setup.most_wide_bytes}});
    add(kPeriodicStage, {{"periodic.mismatches", 2 * setup.k}});
    add(kErrataStage, {{"errata.bytes", setup.bytes},
                       {"errata.depth", setup.depth},
                       {"errata.levels", setup.levels},
                       {"errata.leaf_size", setup.leaf_size},
                       {"errata.compact", setup.compact},
                       {"errata.least_group", 2 * setup.leaf_size},
                       {"errata.large_list", setup.large_list}});
    add(kGridStage, {{"grid.least_list", setup.large_list}});
  }

  // Sends to the anchors all that they will take.
  Searcher searcher(Switches switches = {}) const {
    switches.structure = Structure::kAnchors;
    return Searcher(stages(), switches);
  }

  void expect_full_scan_hits(Searcher& searcher, const std::vector<std::string>& reads,
                             int k) const {
    std::vector<Task> tasks;
    for (const std::string& read : reads) tasks.push_back(read_task(read, {.most = k}));
    const auto chosen = chosen_for(searcher, tasks);
    for (std::size_t i = 0; i < reads.size(); ++i) {
      ASSERT_EQ(sorted(chosen[i]), full_scan(contigs_, reads[i], k)) << reads[i] << " k=" << k;
    }
  }

 private:
  std::vector<std::string> contigs_;
};

}  // namespace kerrata::test
