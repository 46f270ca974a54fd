// Nearly periodic occurrences (Lemma 6.8), by interval stabbing.
//
// For a budget h and a rotation of its Lyndon root, a run's reach is the length of the longest
// window around it that starts with that rotation and has at most h misperiods. The paper's
// intervals of lengths for up to h misperiods join into [0, reach], so each rotation and budget has
// one list of runs by falling reach, and a length stabs a prefix of it. An entry, highest bit
// first:
//
//   | the run's number: entry_bits - reach_bits | reach: reach_bits |
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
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
  PeriodicString string;  // W, by offsets in the window; primitive, and within runs.max_period
  std::uint32_t length;   // m
  unsigned budget;        // at most PeriodicView::mismatches()
  // Offsets that must match: at least runs.min_length of them, within the length.
  std::uint32_t piece_begin;
  std::uint32_t piece_end;
};

// Numbers the windows of some runs without reading them: each run has `each` slots, which its
// windows fill from the first.
struct WindowSlots {
  std::uint64_t first;  // entry
  std::uint64_t runs;
  std::uint64_t each;

  std::uint64_t size() const { return runs * each; }
};

// Cheap to copy.
class PeriodicView {
 public:
  explicit PeriodicView(const StageSet& stages);

  unsigned mismatches() const { return facts_.mismatches; }

  struct Entries {
    std::uint64_t first;
    std::uint64_t count;
  };

  // The runs that reach far enough for the query. Adds the entries it reads to `examined`.
  Entries stab(const PeriodicQuery& query, std::uint64_t& examined) const;
  // Takes the first of the stabbed runs, and those after it that need at least half as many slots.
  WindowSlots take_alike(const PeriodicQuery& query, Entries& runs, std::uint64_t& examined) const;

  // Calls visit(position) for the windows in slots [begin, end). Over all stabbed runs these are,
  // each once, the windows that lie in one segment and differ from the string in at most `budget`
  // places, none of them in the piece.
  template <class Visit>
  void for_each_window(const PeriodicQuery& query, WindowSlots slots, std::uint64_t begin,
                       std::uint64_t end, Visit visit) const {
    Progressions found;
    for (std::uint64_t run = begin / slots.each; run * slots.each < end; ++run) {
      std::uint64_t slot = run * slots.each;
      for (const Progression& part : windows(query, slots.first + run, found)) {
        for (std::uint64_t i = std::max(begin, slot); i < std::min(end, slot + part.count); ++i) {
          visit(part.first + (i - slot) * query.string.period());
        }
        slot += part.count;
      }
      assert(slot <= (run + 1) * slots.each);
    }
  }

 private:
  // Positions that are a period apart.
  struct Progression {
    std::uint64_t first;
    std::uint64_t count;
  };
  using Progressions = std::array<Progression, kMaxMisperiods>;

  std::uint64_t reach(std::uint64_t entry) const {
    return entries_[entry] & low_bits(facts_.reach_bits);
  }
  Entries reaching(Entries runs, std::uint64_t length, std::uint64_t& examined) const;
  std::span<const Progression> windows(const PeriodicQuery& query, std::uint64_t entry,
                                       Progressions& found) const;

  TextView text_;
  PeriodicFacts facts_;
  PackedArray bounds_;  // begin and end of each run
  PackedArray lists_;   // the first entry of each list
  PackedArray entries_;
};

}  // namespace kerrata
