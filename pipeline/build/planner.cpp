#include "pipeline/build/planner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "io/units.hpp"

namespace kerrata {
namespace {

struct AnchorForm {
  unsigned sparser;           // steps from the set that every tuned read is sure to meet
  std::uint64_t most_narrow;  // as in AnchorParameters
  double bits_left;           // a letter, that it must leave to the suffix array and the trees
};
// From the richest; the first that fits is taken.
constexpr AnchorForm kAnchorForms[] = {
    {0, 0, 24}, {0, 16, 7}, {1, 16, 3.5}, {1, 128, 0.5}, {2, 128, 0}};

struct ArrayForm {
  unsigned sampling;
  bool context;
};

// From the fastest. In dna, context saves more misses than denser positions of the same size do,
// until so few positions are kept that a short read has only one piece.
std::vector<ArrayForm> array_forms(bool context) {
  constexpr unsigned kSparsestWithContext = 8;
  std::vector<ArrayForm> forms;
  for (unsigned sampling = 1; context && sampling <= kSparsestWithContext; ++sampling)
    forms.push_back({sampling, true});
  for (unsigned sampling = 1; sampling <= SuffixArrayParameters::kSparsest; ++sampling)
    forms.push_back({sampling, false});
  return forms;
}

// Gives the index's size away in order of need: the sparsest suffix array, which answers
// everything; the structures for the tuned reads; then a denser array, for all other queries.
class Planner {
 public:
  Planner(const Tuning& tuning, const StageReader& text, const NamedValues& overrides, int threads)
      : text_(text), overrides_(overrides), threads_(threads) {
    plan_.tuning = tuning;
    plan_.text = text.facts<TextFacts>();
    if (tuning.index_size == 0) plan_.tuning.index_size = default_index_size(plan_.text);
    check_text_overrides();
    settle(plan_);
    least_array_ = array_bytes(SuffixArrayParameters::kSparsest);
    const std::uint64_t required = least_index_size(plan_.text, text.record().bytes());
    if (required > plan_.tuning.index_size) {
      throw Error(fmt::format(
          "the text and its sparsest suffix array take {0}: give --index-size {0} or more",
          format_size(required)));
    }
    left_ = plan_.tuning.index_size - required;
  }

  Plan plan() {
    const bool dna = text_.alphabet() == Alphabet::kDna;
    offer(kLceStage, &Plan::lce, LceParameters::propose(plan_));
    offer_if_named(kLceStage, &Plan::lce);
    const std::optional<AnchorCensus> census = dna ? plan_anchors() : std::nullopt;
    if (dna && !census) {
      const std::uint64_t beside_array = left_ - std::min(left_, array_bytes(1) - least_array_);
      offer(kShortStage, &Plan::short_index, ShortParameters::propose(plan_, text_, beside_array));
    }
    offer_if_named(kShortStage, &Plan::short_index);
    // In dna the suffix array is faster than these levels, with wildcards too.
    if (dna) offer_if_named(kSuffixErrataStage, &Plan::suffix_errata);

    const bool errata = census && wanted(kErrataStage);
    plan_array(left_ - (errata ? errata_share(*census) : 0));
    if (errata) plan_errata(*census);
    if (!dna && wanted(kSuffixErrataStage))
      plan_.suffix_errata = SuffixErrataParameters::propose(plan_, left_);
    offer_if_named(kSuffixErrataStage, &Plan::suffix_errata);
    settle(plan_);
    plan_.crowds = Crowds::sample(text_, plan_.sync);
    return plan_;
  }

 private:
  bool wanted(const Stage& stage) const {
    const auto found = overrides_.find(std::string(stage.name));
    return found == overrides_.end() || found->second != 0;
  }
  bool named(const Stage& stage) const { return !plan_group(overrides_, stage.name).empty(); }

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

  // What `trial` takes beyond the plan so far.
  std::uint64_t added_bytes(const Plan& trial) const {
    std::uint64_t bytes = 0;
    for (const Stage* stage : trial.stages()) bytes += bytes_of(*stage, trial);
    for (const Stage* stage : plan_.stages()) bytes -= bytes_of(*stage, plan_);
    return bytes;
  }

  // Adopts `trial` if the stages that it adds fit, and leave `spared` bytes.
  bool adopt(Plan trial, std::uint64_t spared = 0) {
    settle(trial);
    const std::uint64_t bytes = added_bytes(trial);
    if (bytes + spared > left_) return false;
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

  // A stage that --x-set names is built, whether or not it is expected to fit.
  template <class Parameters>
  void offer_if_named(const Stage& stage, std::optional<Parameters> Plan::*parameters) {
    if (plan_.*parameters || !wanted(stage) || !named(stage)) return;
    (plan_.*parameters).emplace();
    settle(plan_);
    left_ -= std::min(left_, bytes_of(stage, plan_));
  }

  std::uint64_t array_bytes(unsigned sampling) const {
    return SuffixArrayParameters::leanest(plan_.text, sampling).bytes(plan_.text);
  }

  // An override of the sampling decides the directory, unless that is overridden too.
  Plan with_array(ArrayForm form) const {
    Plan trial = plan_;
    trial.suffix_array = SuffixArrayParameters{1, form.sampling};
    trial.replace(overrides_);
    trial.suffix_array = SuffixArrayParameters::leanest(trial.text, trial.suffix_array->sampling);
    if (wanted(kContextStage) && (form.context || named(kContextStage)))
      trial.context = ContextParameters{32};
    trial.replace(overrides_);
    trial.validate();
    return trial;
  }

  // `allowance` is beyond the bytes that were set aside.
  void plan_array(std::uint64_t allowance) {
    allowance += least_array_;
    Plan trial;
    for (const ArrayForm form : array_forms(text_.alphabet() == Alphabet::kDna)) {
      trial = with_array(form);
      if (added_bytes(trial) <= allowance) break;
    }
    const std::uint64_t spare = allowance - std::min(allowance, added_bytes(trial));
    trial.suffix_array->lengthen_directory(trial.text, bytes_of(kSuffixArrayStage, trial) + spare);
    settle(trial);
    left_ += least_array_;
    left_ -= std::min(left_, added_bytes(trial));
    plan_ = trial;
  }

  // Empty if there are none. Without the periodic stage, periodic reads go to the suffix array.
  std::optional<AnchorCensus> plan_anchors() {
    std::optional<SyncParameters> densest = SyncParameters::propose(plan_);
    if (!densest && named(kSyncStage)) densest = SyncParameters{{7, 3}};
    if (!densest || !wanted(kRunsStage) || !wanted(kSyncStage) || !wanted(kAnchorsStage))
      return std::nullopt;
    for (const bool periodic : {wanted(kPeriodicStage), false}) {
      for (const AnchorForm form : kAnchorForms) {
        Plan trial = plan_;
        trial.sync = densest;
        for (unsigned step = 0; step < form.sparser && !named(kSyncStage); ++step)
          trial.sync = trial.sync->sparser().value_or(*trial.sync);
        settle(trial);
        const auto spared = static_cast<std::uint64_t>(form.bits_left * plan_.text.letters / 8);
        if (spared > left_) continue;
        const AnchorCensus& census = census_of(*trial.sync);
        if (adopt(with_anchors(trial, census, form, periodic), spared))
          return with_misperiods(census);
      }
    }
    return std::nullopt;
  }

  // Most of a genome's runs have one of a few roots, so their misperiods form large groups.
  AnchorCensus with_misperiods(AnchorCensus census) const {
    constexpr std::uint64_t kCommonGroups = 16;
    const std::uint64_t entries = 2 * plan_.runs->count * plan_.anchors->misperiods;
    census.by_group_bits[bits_for(entries / kCommonGroups)] += entries;
    return census;
  }

  const AnchorCensus& census_of(SyncShape shape) {
    const auto [place, is_new] = censuses_.try_emplace(shape.window);
    if (is_new) place->second = AnchorCensus::take(text_, shape, threads_);
    return place->second;
  }

  Plan with_anchors(Plan trial, const AnchorCensus& census, AnchorForm form, bool periodic) {
    trial.runs = RunParameters::propose(trial, periodic);
    settle(trial);
    const auto [runs, is_new] = runs_.try_emplace({trial.sync->window, periodic}, *trial.runs);
    if (is_new) runs->second.count_runs(text_, threads_);
    trial.runs = runs->second;
    trial.anchors = AnchorParameters::propose(trial, census, form.most_narrow);
    trial.replace(overrides_);
    trial.anchors->expect(trial, census);
    if (periodic && trial.runs->max_period > 0)
      trial.periodic = PeriodicParameters::propose(*trial.runs);
    return trial;
  }

  // What is kept from the suffix array for the trees, which also get all that it leaves. One level
  // for the larger groups brings nearly all their gain. They yield to an array that would get less
  // than a byte a letter, which is about the least that keeps its context.
  std::uint64_t errata_share(const AnchorCensus& census) const {
    std::optional<ErrataParameters> whole = ErrataParameters::propose(plan_, left_, true);
    if (!whole) return 0;
    ErrataParameters lean = *whole;
    lean.levels = std::min(lean.levels, 1U);
    lean.least_group = 512;
    lean.expect(census);
    whole->expect(census);
    const std::uint64_t spare = left_ - std::min(left_, plan_.text.letters);
    const std::uint64_t most = std::clamp(spare, left_ / 4, left_ / 2);
    const std::uint64_t share = std::clamp(lean.expected_bytes, left_ / 9, most);
    return std::min(whole->expected_bytes, std::max(share, ErrataParameters::kLeastBytes));
  }

  void plan_errata(const AnchorCensus& census) {
    plan_.errata = ErrataParameters::propose(plan_, left_, wanted(kGridStage));
    if (!plan_.errata) return;
    if (plan_.anchors->most_wide_bytes)
      *plan_.anchors->most_wide_bytes += left_ - ErrataParameters::kLeastBytes;
    settle(plan_);
    plan_.errata->expect(census);
    if (wanted(kGridStage)) plan_.grid = GridParameters{plan_.errata->large_list};
  }

  TextView text_;
  const NamedValues& overrides_;
  int threads_;
  Plan plan_;
  std::uint64_t least_array_ = 0;  // bytes set aside for the suffix array
  std::uint64_t left_ = 0;         // bytes not yet given to a stage
  // Each takes a pass over the text, so they are kept, by the shape's window.
  std::map<unsigned, AnchorCensus> censuses_;
  std::map<std::pair<unsigned, bool>, RunParameters> runs_;
};

}  // namespace

std::uint64_t proportional_index_size(const TextFacts& text) {
  const std::uint64_t bits_a_letter = text.alphabet == Alphabet::kDna ? 28 : 64;
  return bits_a_letter * text.length / 8;
}

std::uint64_t default_index_size(const TextFacts& text) {
  return std::max(proportional_index_size(text), std::uint64_t{64} << 20);
}

std::uint64_t least_index_size(const TextFacts& text, std::uint64_t text_bytes) {
  return kManifestBytes + text_bytes +
         SuffixArrayParameters::leanest(text, SuffixArrayParameters::kSparsest).bytes(text);
}

Plan make_plan(const Tuning& tuning, const StageReader& text, const NamedValues& overrides,
               int threads) {
  return Planner(tuning, text, overrides, threads).plan();
}

}  // namespace kerrata
