// The one seam through which tests and experiments steer a search. No switch changes the hits.
#pragma once

#include <cstdint>

#include "io/limits.hpp"
#include "stages/query/search_counts.hpp"

namespace kerrata {

enum class Use : std::uint8_t { kNever, kAlways, kWhereItPays };

struct Switches {
  Structure structure = Structure::kNone;  // serves all that it can
  bool errata = true;                      // without the trees, large groups are scanned
  unsigned errata_levels = kMaxMismatches;
  bool grid = true;
  bool context = true;
  Use kangaroo = Use::kWhereItPays;   // jumps from mismatch to mismatch
  Use scan = Use::kWhereItPays;       // of the whole text, in place of the suffix array
  unsigned pieces = 0;                // even ones, for the suffix array; 0 leaves it the choice
  std::uint64_t search_worth = 256;   // entries that cost as much to check as a binary search
  std::uint64_t short_allowance = 0;  // entries before the short index declines; 0 for its own
  unsigned gap_pieces = 0;            // of a pattern with indels; 0 leaves the choice to the costs
  std::uint64_t listed_diagonals = 1 << 14;  // of such a pattern, before they go on a map
  std::uint64_t noted_places = 1 << 12;      // offers of a task, before its hits need owners
  std::uint64_t held_hits = 1 << 15;         // by a task in a batch; less saves memory
  std::uint64_t batch = UINT32_MAX;          // the most reads that meet the shards together

  template <class Visit>
  void each_field(Visit&& visit) {
    visit("structure", structure, 0, 4);
    visit("errata", errata, 0, 1);
    visit("errata.levels", errata_levels, 0, kMaxMismatches);
    visit("grid", grid, 0, 1);
    visit("context", context, 0, 1);
    visit("kangaroo", kangaroo, 0, 2);
    visit("scan", scan, 0, 2);
    visit("pieces", pieces, 0, kMaxPatternLength);
    visit("search_worth", search_worth, 1, kMaxTextLength);
    visit("short.allowance", short_allowance, 0, kMaxTextLength);
    visit("gap_pieces", gap_pieces, 0, kMaxMismatches + 1);
    visit("listed_diagonals", listed_diagonals, 1, kMaxTextLength);
    visit("noted_places", noted_places, 0, 1 << 20);
    visit("held_hits", held_hits, 1 << 12, 1 << 20);
    visit("batch", batch, 1, UINT32_MAX);
  }
};

}  // namespace kerrata
