// What `bowtie` is asked to do; docs/bowtie.md lists the options.
#pragma once

#include <cstdint>
#include <string>

#include "io/bowtie/hit_encoder.hpp"
#include "io/bowtie/query_source.hpp"
#include "stages/query/pairs/pair_rule.hpp"

namespace kerrata::bowtie {

// Which of a query's valid hits are written. A pair counts as one hit.
struct HitPolicy {
  bool all = false;
  std::uint64_t most = 1;          // unless `all`
  std::uint64_t limit = kNoLimit;  // with more hits, none is written, or one that is drawn
  bool draws = false;
  bool best = false;
  bool strata = false;

  // Whether it matters which hits are better. Where only a lone hit is written, it does not.
  bool ranks() const { return strata || draws || (best && limit > 1); }
  bool takes_any_hit() const { return !ranks() && !all && most == 1 && limit == kNoLimit; }
  bool ranks_by_penalty() const { return ranks() && limit > 1; }

  // A draw is the first of one hit more than the limit.
  Goal goal(int strata_up_to) const {
    Goal goal{.most = strata_up_to, .by_penalty = ranks_by_penalty()};
    goal.max_hits = draws ? limit + 1 : all ? kNoLimit : most;
    goal.drop_above = draws ? kNoLimit : limit;
    // One hit is soonest found by trying the strata in turn.
    goal.best_only = strata || (goal.max_hits == 1 && limit == kNoLimit);
    return goal;
  }
  bool exceeded(const Verdict& verdict) const { return verdict.dropped || verdict.chosen > limit; }
  // Of the hits that goal() chose, the first so many.
  std::uint64_t written(const Verdict& verdict) const {
    return verdict.chosen > limit ? 1 : all ? verdict.chosen : std::min(verdict.chosen, most);
  }
};

struct SearchRules {
  static constexpr std::uint32_t kLeastLength = 4;  // shorter reads are unaligned

  // For -v, the seed is the whole read and the penalty has no limit.
  QualityRule quality{.seed_length = 28, .seed_mismatches = 2, .most_penalty = 70};
  bool skip_forward = false;  // for a pair, the form with mate 1 on the left
  bool skip_reverse = false;
  PairRule pairing{.max_insert = 250, .overlap = Overlap::kStaggered};  // of the untrimmed mates
  HitPolicy policy;
};

// What became of a query. It indexes the side files.
enum Fate : std::uint8_t { kHasHits, kHasNoHit, kHasTooMany };
inline constexpr std::size_t kFates = 3;

struct BowtieOptions {
  std::string index;
  ReadInputs inputs;
  SearchRules search;
  OutputStyle style;
  std::string output = "-";
  std::array<std::string, kFates> side_files;  // empty if not wanted
  int threads = 1;
  bool quiet = false;
};

}  // namespace kerrata::bowtie
