#include <fmt/core.h>

#include "pipeline/build/planner.hpp"
#include "pipeline/units.hpp"
#include "stages/sync/sync.hpp"

namespace kerrata {
namespace {

using Lines = std::vector<std::string>;

void explain_anchors(const Settings& plan, Lines& lines) {
  const std::uint64_t pieces = plan.get("tuning.mismatches") + 1;
  if (!plan.has("sync.word")) {
    lines.push_back(
        fmt::format("No anchors: pieces of {} bases are too short to select much in this text, or "
                    "the anchors do not fit.",
                    plan.get("tuning.read_length") / pieces));
    return;
  }
  const SyncShape shape = planned_sync_shape(plan);
  lines.push_back(
      fmt::format("Reads of {} bases or more use anchors: each of their {} pieces of {} bases "
                  "holds one of the text's {} sampled fragments of {} bases, or is periodic.",
                  pieces * shape.span(), pieces, shape.span(),
                  format_count(plan.get("anchors.entries")), shape.fragment()));
  if (plan.has("periodic.mismatches")) {
    lines.push_back(fmt::format("Periodic reads use the {} runs with a period of {} or less.",
                                format_count(plan.get("runs.count")), plan.get("runs.max_period")));
  }
  if (plan.has("errata.bytes")) {
    lines.push_back(fmt::format(
        "Fragments with {} copies or more get errata trees of up to {} levels with leaves of {}. "
        "They should take {}; above {}, leaves grow and levels are dropped.",
        plan.get("errata.least_group"), plan.get("errata.levels"), plan.get("errata.leaf_size"),
        format_size(plan.get("errata.expected_bytes")), format_size(plan.get("errata.bytes"))));
  }
}

}  // namespace

std::vector<std::string> explain_plan(const Settings& plan) {
  Lines lines{fmt::format("Tuned for {} mismatches in {} letters or more, within {}.",
                          plan.get("tuning.mismatches"), plan.get("tuning.read_length"),
                          format_size(plan.get("tuning.index_size")))};
  if (static_cast<Alphabet>(plan.get("text.alphabet")) == Alphabet::kDna)
    explain_anchors(plan, lines);
  if (plan.has("short.changes")) {
    lines.push_back(
        fmt::format("The text is small enough for the short-pattern index, which stores its "
                    "suffixes with up to {} changed letters.",
                    plan.get("short.changes")));
  }
  if (plan.has("suffix_errata.levels")) {
    lines.push_back(fmt::format(
        "There is room for {} errata levels over all suffixes{}, for short patterns and wildcards.",
        plan.get("suffix_errata.levels"),
        plan.get("suffix_errata.compact", 0) != 0 ? ", the last one compact" : ""));
  }
  if (plan.has("lce.window"))
    lines.emplace_back("Long patterns are compared by jumps from mismatch to mismatch.");
  lines.push_back(
      fmt::format("The suffix array answers everything else, through a directory of {} letters{}.",
                  plan.get("suffix_array.directory_letters"),
                  plan.has("context.bits") ? " and context stored beside its entries" : ""));
  return lines;
}

}  // namespace kerrata
