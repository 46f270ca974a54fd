// Nearly periodic occurrences (Lemma 6.8), by interval stabbing.
//
// For a budget h and a rotation of its Lyndon root, a run's reach is the length of the longest
// window around it that starts with that rotation and has at most h misperiods. The paper's
// intervals of lengths for up to h misperiods join into [0, reach], so each rotation and budget has
// one list of runs by falling reach, and a length stabs a prefix of it.
#pragma once

#include <array>
#include <cstdint>

#include "io/store/packed_array.hpp"
#include "stages/runs/runs.hpp"

namespace kerrata {

extern const Stage kPeriodicStage;

struct PeriodicParameters {
  unsigned mismatches = 0;  // the greatest budget

  void each_field(auto&& visit) { visit("mismatches", mismatches, 0, kMaxMismatches); }
  static PeriodicParameters propose(const RunParameters& runs) { return {runs.misperiods - 1}; }
  void validate(const Plan& plan) const;
  std::string explain(const Plan& plan) const;
};

struct PeriodicFacts : PeriodicParameters {
  unsigned max_period = 0;
  std::uint64_t entries = 0;
  unsigned entry_bits = 0;
  unsigned reach_bits = 0;

  void each_field(auto&& visit) {
    PeriodicParameters::each_field(visit);
    visit("max_period", max_period);
    visit("entries", entries);
    visit("entry_bits", entry_bits);
    visit("reach_bits", reach_bits);
  }
};

struct PeriodicQuery {
  PeriodicString string;  // W, by offsets in the window; its period is at most runs.max_period
  std::uint32_t length;   // m
  unsigned budget;        // at most PeriodicView::mismatches()
  // Offsets that must match: at least runs.min_length of them, within the length.
  std::uint32_t piece_begin;
  std::uint32_t piece_end;
  std::uint64_t seed = 0;  // picks the run that is visited first
};

// The positions first, first + step and so on; never empty.
struct Progression {
  std::uint64_t first;
  std::uint64_t count;
  unsigned step;
};

// Cheap to copy.
class PeriodicView {
 public:
  explicit PeriodicView(const StageSet& stages);

  unsigned mismatches() const { return facts_.mismatches; }

  // How many runs find() would read.
  std::uint64_t count_runs(PeriodicQuery query, std::uint64_t& examined) const {
    query.string = query.string.primitive();
    return stab(query, examined).count;
  }

  // Visits, each once, the positions of the windows that lie in one segment and differ from the
  // string in at most `budget` places, none of them in the piece. visit(const Progression&) returns
  // whether to go on, and so does find(). Adds the entries it reads to `examined`: a binary search,
  // then only runs that have a window within the budget.
  template <class Visit>
  bool find(const PeriodicQuery& query, std::uint64_t& examined, Visit&& visit) const {
    PeriodicQuery reduced = query;
    reduced.string = query.string.primitive();
    const Entries stabbed = stab(reduced, examined);
    Progressions found;
    for (std::uint64_t i = 0; i < stabbed.count; ++i) {
      ++examined;
      const std::uint64_t entry = stabbed.first + (query.seed % stabbed.count + i) % stabbed.count;
      const unsigned count = windows(reduced, entry, found);
      for (unsigned j = 0; j < count; ++j) {
        if (!visit(found[j])) return false;
      }
    }
    return true;
  }

 private:
  using Progressions = std::array<Progression, kMaxMisperiods>;
  struct Entries {
    std::uint64_t first;
    std::uint64_t count;
  };

  Entries stab(const PeriodicQuery& query, std::uint64_t& examined) const;
  unsigned windows(const PeriodicQuery& query, std::uint64_t entry, Progressions& found) const;

  TextView text_;
  PeriodicFacts facts_;
  PackedArray bounds_;   // begin and end of each run
  PackedArray lists_;    // the first entry of each list
  PackedArray entries_;  // a run's number above its reach
};

}  // namespace kerrata
