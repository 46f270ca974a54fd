#include "pipeline/build/planner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "pipeline/units.hpp"
#include "stages/anchors/anchor_census.hpp"
#include "stages/context/context.hpp"
#include "stages/errata/errata.hpp"
#include "stages/errata/suffix_errata.hpp"
#include "stages/lce/lce.hpp"
#include "stages/periodic/periodic.hpp"
#include "stages/short/short.hpp"
#include "stages/suffix_array/suffix_array.hpp"
#include "stages/sync/sync.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kDefaultBytesALetter = 8;
// With this much to spare, patterns shorter than the tuned reads get their share.
constexpr std::uint64_t kGenerousBytesALetter = 12;
constexpr std::uint64_t kLeastDefaultSize = std::uint64_t{64} << 20;
constexpr std::uint64_t kManifestBytes = 16 << 10;
constexpr std::uint64_t kLeastErrataBytes = 4 << 10;
constexpr unsigned kLongestPeriod = 6;  // of microsatellites

// The sparsest anchors that every piece of `piece` bases is sure to hold, if their fragments are
// long enough to select much. Odd fragments are never their own reverse complement.
std::optional<SyncShape> anchor_shape(std::uint64_t piece, std::uint64_t letters) {
  constexpr unsigned kWidestWindow = 15;
  constexpr unsigned kNarrowestWindow = 3;
  constexpr double kMostChanceAnchors = 48;
  for (unsigned window = kWidestWindow; window >= kNarrowestWindow; --window) {
    for (unsigned word = SyncShape::kLongestWord; word >= 7; --word) {
      const SyncShape shape{word, window};
      if (shape.span() <= piece && shape.fragment() % 2 == 1 &&
          2.0 * letters <= kMostChanceAnchors * std::pow(4.0, shape.fragment())) {
        return shape;
      }
    }
  }
  return std::nullopt;
}

// Gives the index's size away in order of need: the suffix array, which answers everything; the
// structures for the tuned reads; then those for other queries.
class Planner {
 public:
  Planner(const Tuning& tuning, const StageReader& text, int threads)
      : tuning_(tuning), text_(text), threads_(threads) {
    add_text_facts(text, plan_);
    const std::uint64_t size =
        tuning.index_size > 0 ? tuning.index_size
                              : std::max(kDefaultBytesALetter * text_.size(), kLeastDefaultSize);
    plan_.set("tuning.mismatches", tuning.mismatches);
    plan_.set("tuning.read_length", tuning.read_length);
    plan_.set("tuning.index_size", size);
    choose(plan_, "text.position_bits", plan_.get("text.position_bits"));

    propose_suffix_array(plan_, 0);
    std::uint64_t required = kManifestBytes + suffix_array_bytes(plan_);
    for (const FileRecord& file : text.record().files) required += file.bytes;
    if (required > size) {
      throw Error(
          fmt::format("the text and its suffix array alone take {}: give --index-size {} or more",
                      format_size(required), format_size(required)));
    }
    left_ = size - required;
  }

  Settings plan() {
    const bool dna = text_.alphabet() == Alphabet::kDna;
    const std::optional<AnchorCensus> census = dna ? plan_anchors() : std::nullopt;
    if (dna && !census) plan_short();
    const bool generous = tuning_.index_size > 0 && left_ >= kGenerousBytesALetter * text_.size();
    if (dna && (!census || generous)) plan_context();
    plan_lce();
    // With anchors, the tuned reads seldom come to the suffix array.
    plan_directory(census ? left_ / 6 : left_);
    if (census) plan_errata(*census);
    // In dna the suffix array is faster than these levels, with wildcards too.
    if (!dna && wanted("suffix_errata")) {
      propose_suffix_errata(plan_, std::max(tuning_.mismatches, 1), left_);
    }
    for (const auto& [name, value] : tuning_.experiments.values()) {
      if (name.find('.') != std::string::npos) plan_.set(name, value);
    }
    return plan_;
  }

 private:
  bool wanted(std::string_view stage) const { return tuning_.experiments.get(stage, 1) != 0; }

  std::uint64_t choose(Settings& plan, std::string_view name, std::uint64_t value) const {
    plan.set(name, tuning_.experiments.get(name, value));
    return plan.get(name);
  }

  // Adopts `trial` if these stages of it fit.
  bool adopt(const Settings& trial, std::initializer_list<const Stage*> stages) {
    std::uint64_t bytes = 0;
    for (const Stage* stage : stages) bytes += stage->estimate(trial, kLeastStageMemory).bytes;
    if (bytes > left_) return false;
    left_ -= bytes;
    plan_ = trial;
    return true;
  }

  void plan_directory(std::uint64_t allowance) {
    left_ += suffix_array_bytes(plan_);
    propose_suffix_array(plan_, suffix_array_bytes(plan_) + allowance);
    left_ -= suffix_array_bytes(plan_);
  }

  std::optional<AnchorCensus> plan_anchors() {
    std::optional<SyncShape> shape =
        anchor_shape(tuning_.read_length / (tuning_.mismatches + 1), plan_.get("text.letters"));
    if (tuning_.experiments.has("sync.word")) shape = planned_sync_shape(tuning_.experiments);
    if (!shape || !wanted("anchors")) return std::nullopt;
    const AnchorCensus census = AnchorCensus::take(text_, *shape, threads_);
    if (wanted("periodic") &&
        try_anchors(*shape, census, std::min(kLongestPeriod, shape->span() / 2)))
      return census;
    return try_anchors(*shape, census, 0) ? std::optional(census) : std::nullopt;
  }

  // With a max_period of 0 there are no runs, and periodic reads go to the suffix array.
  bool try_anchors(SyncShape shape, const AnchorCensus& census, unsigned max_period) {
    const RunCounts runs = count_runs(text_, shape.span(), max_period, threads_);
    const std::uint64_t misperiods = tuning_.mismatches + 1;
    const std::uint64_t entries =
        census.fragments * (2 - shape.fragment() % 2) + 2 * misperiods * runs.count;
    Settings trial = plan_;
    trial.set("sync.word", shape.word);
    trial.set("sync.window", shape.window);
    trial.set("runs.min_length", shape.span());
    trial.set("runs.max_period", max_period);
    // A hit of a read with k misperiods has up to 2k.
    const std::uint64_t reach = std::min(2 * tuning_.mismatches, kMaxMismatches);
    trial.set("runs.misperiods", reach + 1);
    trial.set("runs.count", runs.count);
    trial.set("runs.period_sum", runs.period_sum);
    trial.set("anchors.entries", entries);
    trial.set("anchors.misperiods", misperiods);
    choose(trial, "anchors.directory_bits", std::max(bits_for(entries), 3U) - 2);
    if (max_period == 0) return adopt(trial, {&kRunsStage, &kSyncStage, &kAnchorsStage});
    trial.set("periodic.mismatches", reach);
    return adopt(trial, {&kRunsStage, &kSyncStage, &kAnchorsStage, &kPeriodicStage});
  }

  // The stage finds out for itself which B and how many levels fit its bytes.
  void plan_errata(const AnchorCensus& census) {
    if (!wanted("errata") || left_ < kLeastErrataBytes) return;
    const std::uint64_t depth =
        tuning_.read_length -
        std::min<std::uint64_t>(tuning_.read_length - 1, planned_sync_shape(plan_).fragment());
    choose(plan_, "errata.depth", std::min<std::uint64_t>(depth, Key::kBits / 2));
    choose(plan_, "errata.levels", std::min(tuning_.mismatches, 3));
    choose(plan_, "errata.leaf_size", 32);
    choose(plan_, "errata.compact", 0);
    choose(plan_, "errata.least_group", 128);
    const std::uint64_t large_list =
        choose(plan_, "errata.large_list", wanted("grid") ? 2048 : kLargestTree);
    if (wanted("grid")) plan_.set("grid.least_list", large_list);

    const std::uint64_t expected = kLeastErrataBytes + expected_errata_bytes(plan_, census);
    plan_.set("errata.expected_bytes", std::min(choose(plan_, "errata.bytes", left_), expected));
  }

  void plan_short() {
    if (!wanted("short")) return;
    const auto proposal = propose_short(text_, tuning_.mismatches, tuning_.read_length, left_);
    if (!proposal) return;
    Settings trial = plan_;
    for (const auto& [name, value] : proposal->values()) trial.set(name, value);
    adopt(trial, {&kShortStage});
  }

  void plan_lce() {
    constexpr std::uint64_t kLengthWorthJumps = 4000;
    if (!wanted("lce") || tuning_.read_length < kLengthWorthJumps) return;
    Settings trial = plan_;
    propose_lce(trial);
    adopt(trial, {&kLceStage});
  }

  void plan_context() {
    if (!wanted("context")) return;
    Settings trial = plan_;
    for (const unsigned bits : {32, 16}) {
      choose(trial, "context.bits", bits);
      const std::uint64_t for_directory = text_.size() / 8;
      if (kContextStage.estimate(trial, 0).bytes + for_directory <= left_ &&
          adopt(trial, {&kContextStage}))
        return;
    }
  }

  const Tuning& tuning_;
  TextView text_;
  int threads_;
  Settings plan_;
  std::uint64_t left_ = 0;  // bytes not yet given to a stage
};

}  // namespace

Settings make_plan(const Tuning& tuning, const StageReader& text, int threads) {
  return Planner(tuning, text, threads).plan();
}

}  // namespace kerrata
