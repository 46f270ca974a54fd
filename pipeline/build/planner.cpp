#include "pipeline/build/planner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/units.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kDefaultBytesALetter = 8;
// With this much to spare, patterns shorter than the tuned reads get their share.
constexpr std::uint64_t kGenerousBytesALetter = 12;
constexpr std::uint64_t kLeastDefaultSize = std::uint64_t{64} << 20;
constexpr std::uint64_t kManifestBytes = 16 << 10;

// Gives the index's size away in order of need: the suffix array, which answers everything; the
// structures for the tuned reads; then those for other queries.
class Planner {
 public:
  Planner(const Tuning& tuning, const StageReader& text, const NamedValues& overrides, int threads)
      : text_(text), overrides_(overrides), threads_(threads), size_given_(tuning.index_size > 0) {
    plan_.tuning = tuning;
    plan_.text = text.facts<TextFacts>();
    if (!size_given_)
      plan_.tuning.index_size = std::max(kDefaultBytesALetter * text_.size(), kLeastDefaultSize);
    check_text_overrides();
    settle(plan_);
    array_bytes_ = SuffixArrayParameters::propose(plan_.text, 0).bytes(plan_.text);
    const std::uint64_t required = kManifestBytes + text.record().bytes() + array_bytes_;
    if (required > plan_.tuning.index_size) {
      throw Error(
          fmt::format("the text and its suffix array alone take {0}: give --index-size {0} or more",
                      format_size(required)));
    }
    left_ = plan_.tuning.index_size - required;
  }

  Plan plan() {
    const bool dna = text_.alphabet() == Alphabet::kDna;
    const std::optional<AnchorCensus> census = dna ? plan_anchors() : std::nullopt;
    if (dna && !census)
      offer(kShortStage, &Plan::short_index, ShortParameters::propose(plan_, text_, left_));
    const bool generous = size_given_ && left_ >= kGenerousBytesALetter * text_.size();
    if (dna && (!census || generous)) {
      const std::uint64_t for_directory = std::min(left_, text_.size() / 8);
      offer(kContextStage, &Plan::context,
            ContextParameters::propose(plan_, left_ - for_directory));
    }
    offer(kLceStage, &Plan::lce, LceParameters::propose(plan_));
    // With anchors, the tuned reads seldom come to the suffix array.
    plan_directory(census ? left_ / 6 : left_);
    if (census && wanted(kErrataStage)) plan_errata(*census);
    // In dna the suffix array is faster than these levels, with wildcards too.
    if (!dna && wanted(kSuffixErrataStage))
      plan_.suffix_errata = SuffixErrataParameters::propose(plan_, left_);

    add_if_named(kContextStage, plan_.context);
    add_if_named(kLceStage, plan_.lce);
    add_if_named(kShortStage, plan_.short_index);
    add_if_named(kSuffixErrataStage, plan_.suffix_errata);
    settle(plan_);
    return plan_;
  }

 private:
  bool wanted(const Stage& stage) const {
    const auto found = overrides_.find(std::string(stage.name));
    return found == overrides_.end() || found->second != 0;
  }
  bool named(const Stage& stage) const { return !plan_group(overrides_, stage.name).empty(); }

  template <class Parameters>
  void add_if_named(const Stage& stage, std::optional<Parameters>& parameters) const {
    if (!parameters && wanted(stage) && named(stage)) parameters.emplace();
  }

  // Positions may be wider than the text needs. Its other facts are not a matter of choice.
  void check_text_overrides() const {
    Plan changed = plan_;
    changed.replace(overrides_);
    FieldRange{plan_.text.position_bits, bits_for(kMaxTextLength)}.check(
        "text.position_bits", changed.text.position_bits);
    changed.text.position_bits = plan_.text.position_bits;
    for (const auto& [name, fact] : plan_group(plan_.named(), "text"))
      FieldRange{fact, fact}.check(name, changed.named().at(name));
  }

  // Applies the overrides, so that the proposals to come can follow them.
  void settle(Plan& plan) const {
    plan.replace(overrides_);
    plan.validate();
    for (const Stage* stage : plan.stages()) {
      const std::uint64_t bytes = named(*stage) ? bytes_of(*stage, plan) : 0;
      if (bytes <= plan.tuning.index_size) continue;
      throw UsageError(fmt::format("with --x-set, the {} stage would take {}, over --index-size",
                                   stage->name, format_size(bytes)));
    }
  }

  static std::uint64_t bytes_of(const Stage& stage, const Plan& plan) {
    return stage.estimate(plan, kLeastStageMemory).bytes;
  }

  // Adopts `trial` if the stages that it adds fit.
  bool adopt(Plan trial) {
    settle(trial);
    std::uint64_t bytes = 0;
    for (const Stage* stage : trial.stages()) bytes += bytes_of(*stage, trial);
    for (const Stage* stage : plan_.stages()) bytes -= bytes_of(*stage, plan_);
    if (bytes > left_) return false;
    left_ -= bytes;
    plan_ = trial;
    return true;
  }

  template <class Proposal>
  void offer(const Stage& stage, Proposal Plan::*parameters, const Proposal& proposal) {
    Plan trial = plan_;
    trial.*parameters = proposal;
    if (wanted(stage)) adopt(trial);
  }

  void plan_directory(std::uint64_t allowance) {
    plan_.suffix_array = SuffixArrayParameters::propose(plan_.text, array_bytes_ + allowance);
    settle(plan_);
    left_ -= std::min(left_, plan_.suffix_array->bytes(plan_.text) - array_bytes_);
  }

  std::optional<AnchorCensus> plan_anchors() {
    Plan trial = plan_;
    trial.sync = SyncParameters::propose(plan_);
    if (!trial.sync && named(kSyncStage)) trial.sync = SyncParameters{{7, 3}};
    if (!trial.sync || !wanted(kRunsStage) || !wanted(kSyncStage) || !wanted(kAnchorsStage))
      return std::nullopt;
    settle(trial);
    const AnchorCensus census = AnchorCensus::take(text_, *trial.sync, threads_);
    const bool fits = (wanted(kPeriodicStage) && adopt(with_anchors(trial, census, true))) ||
                      adopt(with_anchors(trial, census, false));
    return fits ? std::optional(census) : std::nullopt;
  }

  // Without the periodic stage, periodic reads go to the suffix array.
  Plan with_anchors(Plan trial, const AnchorCensus& census, bool periodic) const {
    trial.runs = RunParameters::propose(trial, periodic);
    settle(trial);
    trial.runs->count_runs(text_, threads_);
    trial.anchors = AnchorParameters::propose(trial, census);
    if (periodic && trial.runs->max_period > 0)
      trial.periodic = PeriodicParameters::propose(*trial.runs);
    return trial;
  }

  void plan_errata(const AnchorCensus& census) {
    plan_.errata = ErrataParameters::propose(plan_, left_, wanted(kGridStage));
    if (!plan_.errata) return;
    settle(plan_);
    plan_.errata->expect(census);
    if (wanted(kGridStage)) plan_.grid = GridParameters{plan_.errata->large_list};
  }

  TextView text_;
  const NamedValues& overrides_;
  int threads_;
  bool size_given_;
  Plan plan_;
  std::uint64_t array_bytes_ = 0;  // with the shortest directory
  std::uint64_t left_ = 0;         // bytes not yet given to a stage
};

}  // namespace

Plan make_plan(const Tuning& tuning, const StageReader& text, const NamedValues& overrides,
               int threads) {
  return Planner(tuning, text, overrides, threads).plan();
}

}  // namespace kerrata
