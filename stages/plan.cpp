#include "stages/plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/units.hpp"

namespace kerrata {
namespace {

// Calls visit(stage, its optional parameters) in the order of the build.
template <class AnyPlan, class Visit>
void each_stage(AnyPlan&& plan, Visit visit) {
  visit(kRunsStage, plan.runs);
  visit(kSyncStage, plan.sync);
  visit(kSuffixArrayStage, plan.suffix_array);
  visit(kContextStage, plan.context);
  visit(kLceStage, plan.lce);
  visit(kAnchorsStage, plan.anchors);
  visit(kPeriodicStage, plan.periodic);
  visit(kShortStage, plan.short_index);
  visit(kErrataStage, plan.errata);
  visit(kGridStage, plan.grid);
  visit(kSuffixErrataStage, plan.suffix_errata);
  visit(kShardsStage, plan.shards);
}

// Calls visit(prefix of its names, struct) for all that the plan has.
template <class AnyPlan, class Visit>
void each_group(AnyPlan& plan, Visit visit) {
  visit("tuning.", plan.tuning);
  visit("text.", plan.text);
  each_stage(plan, [&](const Stage& stage, auto& parameters) {
    if (parameters) visit(std::string(stage.name) + '.', *parameters);
  });
}

Plan with_every_stage() {
  Plan plan;
  each_stage(plan, [](const Stage&, auto& parameters) { parameters.emplace(); });
  return plan;
}

}  // namespace

// Neighbouring runs share misperiods, and those to the left are in other groups than the rest.
std::uint64_t Plan::largest_group() const {
  return std::max<std::uint64_t>(crowds.group * text.letters,
                                 runs->count * anchors->misperiods / 2);
}

std::vector<const Stage*> Plan::stages() const {
  std::vector<const Stage*> stages;
  each_stage(*this, [&](const Stage& stage, const auto& parameters) {
    if (parameters) stages.push_back(&stage);
  });
  return stages;
}

void Plan::validate() const {
  each_group(*this, [&](const std::string&, const auto& group) {
    if constexpr (requires { group.validate(*this); }) group.validate(*this);
  });
}

std::vector<std::string> Plan::explain() const {
  std::vector<std::string> lines{
      fmt::format("Tuned for {} mismatches in {} letters or more, within {}.", tuning.mismatches,
                  tuning.read_length, format_size(tuning.index_size))};
  if (text.alphabet == Alphabet::kDna && !anchors && !shards) {
    lines.push_back(
        fmt::format("No anchors: pieces of {} bases are too short to select much in this text, or "
                    "the anchors do not fit.",
                    tuning.read_length / (tuning.mismatches + 1)));
  }
  const auto add = [&](const auto&... parameters) {
    ((parameters ? lines.push_back(parameters->explain(*this)) : void()), ...);
  };
  add(anchors, periodic, errata, short_index, suffix_errata, lce, suffix_array, shards);
  return lines;
}

NamedValues Plan::named() const {
  NamedValues values;
  each_group(*this, [&](const auto& prefix, auto& group) { write_fields(group, values, prefix); });
  return values;
}

Plan Plan::from(const NamedValues& values) {
  Plan plan;
  each_stage(plan, [&](const Stage& stage, auto& parameters) {
    if (!plan_group(values, stage.name).empty()) parameters.emplace();
  });
  plan.replace(values);
  return plan;
}

void Plan::replace(const NamedValues& values) {
  each_group(*this, [&](const auto& prefix, auto& group) { read_fields(values, group, prefix); });
}

NamedRanges Plan::ranges() {
  const Plan plan = with_every_stage();
  NamedRanges ranges;
  each_group(plan, [&](const auto& prefix, auto& group) { list_ranges(group, ranges, prefix); });
  for (const Stage* stage : plan.stages()) {
    ranges[std::string(stage->name)] = {stage == &kSuffixArrayStage ? 1U : 0U, 1};
  }
  return ranges;
}

std::vector<const Stage*> all_stages() { return with_every_stage().stages(); }

NamedValues plan_group(const NamedValues& values, std::string_view group) {
  const std::string name(group);
  return {values.lower_bound(name + '.'), values.lower_bound(name + char{'.' + 1})};
}

}  // namespace kerrata
