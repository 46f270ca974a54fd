// All that is chosen before an index is built: which stages it has, and their parameters.
//
// Each stage owns its parameters. Their propose() gives the stage's own choice, from the plan so
// far and the bytes on offer. each_field() has the ranges that always hold, and validate(), if any,
// throws UsageError for values that do not suit the text or each other. explain() is a sentence.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stages/context/context.hpp"
#include "stages/crowds.hpp"
#include "stages/errata/errata.hpp"
#include "stages/errata/suffix_errata.hpp"
#include "stages/grid/grid.hpp"
#include "stages/lce/lce.hpp"
#include "stages/periodic/periodic.hpp"
#include "stages/shards/shards.hpp"
#include "stages/short/layout.hpp"
#include "stages/sync/sync.hpp"

namespace kerrata {

struct Tuning {
  int mismatches = 3;
  std::uint64_t read_length = 100;
  std::uint64_t index_size = 0;  // 0 asks the planner for its default

  void each_field(auto&& visit) {
    visit("mismatches", mismatches, 0, kMaxMismatches);
    visit("read_length", read_length, 1, kMaxPatternLength);
    visit("index_size", index_size, 1, low_bits(60));
  }
};

struct Plan {
  Tuning tuning;
  TextFacts text;
  std::optional<RunParameters> runs;
  std::optional<SyncParameters> sync;
  std::optional<SuffixArrayParameters> suffix_array;
  std::optional<ContextParameters> context;
  std::optional<LceParameters> lce;
  std::optional<AnchorParameters> anchors;
  std::optional<PeriodicParameters> periodic;
  std::optional<ShortParameters> short_index;
  std::optional<ErrataParameters> errata;
  std::optional<GridParameters> grid;
  std::optional<SuffixErrataParameters> suffix_errata;
  std::optional<ShardParameters> shards;  // in place of all the above
  Crowds crowds;                          // for the estimates of scratch alone, and never stored

  // About how many anchors its largest group has. It must have that stage.
  std::uint64_t largest_group() const;

  // The stages that it has, in the order of the build.
  std::vector<const Stage*> stages() const;
  void validate() const;
  // Its choices and their reasons in plain words, a sentence a line.
  std::vector<std::string> explain() const;

  // As the manifest has it: tuning.NAME, text.NAME and STAGE.NAME.
  NamedValues named() const;
  // Has each stage of which a value is named, with defaults for the other values.
  static Plan from(const NamedValues& values);
  // Takes the values of the stages that it has.
  void replace(const NamedValues& values);
  // Of every name, and of each STAGE itself, which --x-set may leave out with 0.
  static NamedRanges ranges();
};

// The stages that can follow the text, in the order of the build.
std::vector<const Stage*> all_stages();

// Those of `values` that are named GROUP.NAME.
NamedValues plan_group(const NamedValues& values, std::string_view group);

}  // namespace kerrata
