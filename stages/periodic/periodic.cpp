#include "stages/periodic/periodic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "io/store/external_sorter.hpp"
#include "io/units.hpp"
#include "stages/costs.hpp"
#include "stages/plan.hpp"

namespace kerrata {
namespace {

// No pattern is longer, so greater reaches are cut to this.
constexpr unsigned kMostReachBits = bits_for(kMaxPatternLength);
constexpr std::uint64_t kMostReach = low_bits(kMostReachBits);
constexpr std::size_t kRecordsAtOnce = 1 << 12;

// A sorted record is [ list | kMostReach - reach: kMostReachBits ] [ run ].
// Lists are ordered by period, first letters and budget.
std::uint64_t first_list(unsigned period, unsigned mismatches) {
  return (low_bits(2 * period) / 3 - 1) * (mismatches + 1);
}
std::uint64_t list_of(const PeriodicString& string, unsigned budget, unsigned mismatches) {
  return first_list(string.period(), mismatches) + string.unit(0) * (mismatches + 1) + budget;
}

// The longest stretch around a run that has `left` of its misperiods before it and `right` after.
Segment stretch_with(const Run& run, unsigned left, unsigned right) {
  return {left < run.left.count ? run.left.positions[left] + 1 : run.segment.begin,
          right < run.right.count ? run.right.positions[right] : run.segment.end};
}

// The first position from `position` that is `phase` modulo `period`.
std::uint64_t in_phase(std::uint64_t position, unsigned phase, unsigned period) {
  return position + (phase + period - position % period) % period;
}

std::uint64_t reach_of(const Run& run, unsigned phase, unsigned budget) {
  std::uint64_t reach = 0;
  for (unsigned left = 0; left <= budget; ++left) {
    const Segment stretch = stretch_with(run, left, budget - left);
    reach = std::max(reach, stretch.end - in_phase(stretch.begin, phase, run.period));
  }
  return std::min(reach, kMostReach);
}

// Writes the runs' bounds, and sorts their entries by list, falling reach and run. Returns the
// greatest reach.
std::uint64_t collect(BuildContext& context, unsigned mismatches, ExternalSorter<2>& sorter) {
  const StageReader& runs = context.earlier["runs"];
  const double count = runs.facts<RunParameters>().count;
  PackedWriter bounds(context.output.file("bounds"), bits_for(context.plan.text.length));
  std::vector<SortRecord<2>> records;
  std::uint64_t number = 0;
  std::uint64_t greatest = 0;
  for_each_run(runs, [&](const Run& run) {
    bounds.push(run.begin);
    bounds.push(run.end);
    for (unsigned phase = 0; phase < run.period; ++phase) {
      const std::uint64_t first = list_of(run.extension.from(phase), 0, mismatches);
      for (unsigned budget = 0; budget <= mismatches; ++budget) {
        const std::uint64_t reach = reach_of(run, phase, budget);
        greatest = std::max(greatest, reach);
        records.push_back({(first + budget) << kMostReachBits | (kMostReach - reach), number});
      }
    }
    ++number;
    if (records.size() < kRecordsAtOnce) return;
    sorter.push(records);
    records.clear();
    context.progress(0.5 * number / count);
  });
  sorter.push(records);
  bounds.finish();
  return greatest;
}

void build_periodic(BuildContext& context) {
  const auto runs = context.earlier["runs"].facts<RunParameters>();
  const unsigned mismatches = context.plan.periodic->mismatches;
  const std::uint64_t buffers = std::min(context.memory / 2, 4 * OutputFile::kBufferBytes);
  ExternalSorter<2> sorter(context.memory - buffers, context.scratch);
  const unsigned reach_bits = bits_for(collect(context, mismatches, sorter));
  const unsigned entry_bits = bits_for(runs.count) + reach_bits;
  const std::uint64_t total = sorter.size();

  PackedWriter lists(context.output.file("lists"), bits_for(total));
  PackedWriter entries(context.output.file("entries"), entry_bits);
  std::uint64_t started = 0;
  std::uint64_t written = 0;
  for (auto records = sorter.next(); !records.empty(); records = sorter.next()) {
    for (const auto& [key, run] : records) {
      for (; started <= key >> kMostReachBits; ++started) lists.push(written);
      entries.push(run << reach_bits | (~key & kMostReach));
      ++written;
    }
    context.progress(0.5 + 0.5 * written / total);
  }
  const std::uint64_t list_count = first_list(runs.max_period + 1, mismatches);
  for (; started <= list_count; ++started) lists.push(written);
  lists.finish();
  entries.finish();
  context.output.record(
      PeriodicFacts{{mismatches}, runs.max_period, total, entry_bits, reach_bits});
}

StageEstimate estimate_periodic(const Plan& plan, std::uint64_t memory) {
  const RunParameters& runs = *plan.runs;
  const std::uint64_t mismatches = plan.periodic->mismatches;
  const std::uint64_t entries = runs.period_sum * (mismatches + 1);
  const std::uint64_t lists = first_list(runs.max_period + 1, mismatches) + 1;
  const std::uint64_t bits = 2 * runs.count * bits_for(plan.text.length) +
                             lists * bits_for(entries) +
                             entries * (bits_for(runs.count) + kMostReachBits);
  const std::uint64_t sorted = entries * sizeof(SortRecord<2>);
  return {bits / 8 + 3 * (8 + kFilePadding), sorted > memory ? sorted : 0,
          1e-9 * costs::kBuildPeriodicEntry * entries};
}

}  // namespace

const Stage kPeriodicStage{"periodic", {"runs"}, estimate_periodic, build_periodic};

void PeriodicParameters::validate(const Plan& plan) const {
  // A read with k mismatches comes here if each run has more than k misperiods among the anchors.
  const unsigned least = plan.anchors ? std::max(plan.anchors->misperiods, 1U) - 1 : 0;
  FieldRange{least, plan.runs->misperiods - 1}.check("periodic.mismatches", mismatches);
}

std::string PeriodicParameters::explain(const Plan& plan) const {
  return fmt::format("Periodic reads use the {} runs with a period of {} or less.",
                     format_count(plan.runs.value().count), plan.runs->max_period);
}

PeriodicView::PeriodicView(const StageSet& stages) : text_(stages["text"]) {
  const StageReader& stage = stages["periodic"];
  facts_ = stage.facts<PeriodicFacts>();
  bounds_ = PackedArray(stage.map("bounds").data(), bits_for(text_.size()));
  lists_ = PackedArray(stage.map("lists").data(), bits_for(facts_.entries));
  entries_ = PackedArray(stage.map("entries").data(), facts_.entry_bits);
}

PeriodicView::Entries PeriodicView::stab(const PeriodicQuery& query,
                                         std::uint64_t& examined) const {
  if (query.string.period() > facts_.max_period || query.budget > facts_.mismatches) {
    throw Error("the periodic stage was not built for this period or budget");
  }
  const std::uint64_t list = list_of(query.string, query.budget, facts_.mismatches);
  return reaching({lists_[list], lists_[list + 1] - lists_[list]}, query.length, examined);
}

// The first probe is of the longest reach, which mostly settles that nothing is stabbed.
PeriodicView::Entries PeriodicView::reaching(Entries runs, std::uint64_t length,
                                             std::uint64_t& examined) const {
  const auto reaches = [&](std::uint64_t entry) {
    ++examined;
    return reach(entry) >= length;
  };
  if (runs.count == 0 || !reaches(runs.first)) return {runs.first, 0};
  return {runs.first, first_failing(runs.first + 1, runs.first + runs.count, reaches) - runs.first};
}

// The windows lie in budget + 1 stretches, none longer than the reach. A reach that was cut bounds
// nothing, but such runs are few.
WindowSlots PeriodicView::take_alike(const PeriodicQuery& query, Entries& runs,
                                     std::uint64_t& examined) const {
  WindowSlots slots{runs.first, 1, 1};
  if (reach(runs.first) == kMostReach) {
    Progressions found;
    for (const Progression& part : windows(query, runs.first, found)) slots.each += part.count;
  } else {
    const std::uint64_t steps = (reach(runs.first) - query.length) / query.string.period();
    slots.each = (query.budget + 1) * (steps + 1);
    slots.runs = reaching(runs, query.length + steps / 2 * query.string.period(), examined).count;
  }
  runs = {runs.first + slots.runs, runs.count - slots.runs};
  return slots;
}

std::span<const PeriodicView::Progression> PeriodicView::windows(const PeriodicQuery& query,
                                                                 std::uint64_t entry,
                                                                 Progressions& found) const {
  const std::uint64_t number = entries_[entry] >> facts_.reach_bits;
  Run run;
  run.begin = bounds_[2 * number];
  run.end = bounds_[2 * number + 1];
  if (run.end - run.begin < query.piece_end - query.piece_begin) return {};
  run.period = query.string.period();
  run.extension = PeriodicString::through(text_.words(), run.begin, run.period);

  // A window that has the piece inside the run stays within these bounds.
  const Segment segment = text_.segment_from(run.begin);
  run.segment = {run.begin - std::min<std::uint64_t>(run.begin - segment.begin, query.piece_begin),
                 std::min(segment.end, run.end + query.length - query.piece_end)};
  run.left.count = left_misperiods(text_.words(), run.extension, run.segment.begin, run.begin,
                                   query.budget + 1, run.left.positions.data());
  run.right.count = right_misperiods(text_.words(), run.extension, run.end, run.segment.end,
                                     query.budget + 1, run.right.positions.data());
  unsigned phase = 0;
  while (phase < run.period && run.extension.from(phase) != query.string) ++phase;

  // The stretches move right as misperiods pass from the left side to the right.
  unsigned count = 0;
  std::uint64_t unvisited = 0;
  for (unsigned right = 0; right <= query.budget; ++right) {
    const Segment stretch = stretch_with(run, query.budget - right, right);
    const std::uint64_t first = in_phase(std::max(unvisited, stretch.begin), phase, run.period);
    if (first + query.length > stretch.end) continue;
    const std::uint64_t windows = (stretch.end - query.length - first) / run.period + 1;
    found[count++] = {first, windows};
    unvisited = first + windows * run.period;
  }
  return {found.data(), count};
}

}  // namespace kerrata
