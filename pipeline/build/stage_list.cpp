#include "pipeline/build/stage_list.hpp"

#include <string>

#include "stages/anchors/anchors.hpp"
#include "stages/context/context.hpp"
#include "stages/errata/errata.hpp"
#include "stages/errata/suffix_errata.hpp"
#include "stages/grid/grid.hpp"
#include "stages/lce/lce.hpp"
#include "stages/periodic/periodic.hpp"
#include "stages/runs/runs.hpp"
#include "stages/short/short.hpp"
#include "stages/suffix_array/suffix_array.hpp"
#include "stages/sync/sync.hpp"

namespace kerrata {

std::vector<const Stage*> all_stages() {
  // clang-format off
  return {
      &kRunsStage,
      &kSyncStage,
      &kSuffixArrayStage,
      &kContextStage,
      &kLceStage,
      &kAnchorsStage,
      &kPeriodicStage,
      &kShortStage,
      &kErrataStage,
      &kGridStage,
      &kSuffixErrataStage,
  };
  // clang-format on
}

Settings plan_group(const Settings& plan, std::string_view group) {
  const std::string prefix = std::string(group) + '.';
  Settings values;
  for (const auto& [name, value] : plan.values()) {
    if (name.starts_with(prefix)) values.set(name, value);
  }
  return values;
}

}  // namespace kerrata
