// The stage that writes the table of anchors (anchor_table.hpp).
//
// Small groups are scanned. The errata stage sorts the large ones by suffix and by reversed prefix.
#pragma once

#include <cstdint>
#include <optional>

#include "stages/anchors/anchor.hpp"
#include "stages/anchors/anchor_census.hpp"
#include "stages/stage.hpp"

namespace kerrata {

extern const Stage kAnchorsStage;

struct AnchorParameters {
  unsigned directory_bits = 1;
  unsigned misperiods = 0;        // how many on each side of a run are anchors
  std::uint64_t entries = 0;      // an upper bound, for the estimates
  std::uint64_t most_narrow = 0;  // larger buckets are wide
  // What wide buckets are expected to add to a table of narrow ones, and the most that they may.
  // The errata stage has the less room, or the more, for the difference.
  std::optional<std::uint64_t> wide_bytes{};
  std::optional<std::uint64_t> most_wide_bytes{};

  void each_field(auto&& visit) {
    visit("directory_bits", directory_bits, 1, bits_for(kMaxTextLength));
    visit("misperiods", misperiods, 0, kMaxMismatches + 1);
    visit("entries", entries, 0, 128 * kMaxTextLength);
    visit("most_narrow", most_narrow, 0, 128 * kMaxTextLength);
    visit("wide_bytes", wide_bytes, 0, low_bits(60));
    visit("most_wide_bytes", most_wide_bytes, 0, low_bits(60));
  }
  // For the plan's sync and runs stages.
  static AnchorParameters propose(const Plan& plan, const AnchorCensus& census,
                                  std::uint64_t most_narrow);
  // Sets wide_bytes, and most_wide_bytes to the same.
  void expect(const Plan& plan, const AnchorCensus& census);
  // Of the directory's values, in a table of `count` entries.
  unsigned offset_width(std::uint64_t count) const {
    return most_narrow == 0 ? bits_for(count) : bits_for(12 * count) + 1;  // padding included
  }
  void validate(const Plan& plan) const;
  std::string explain(const Plan& plan) const;
};

struct AnchorFacts : AnchorParameters {  // with the true entries and wide_bytes
  std::uint64_t misperiod_entries = 0;
  unsigned position_bits = 0;
  unsigned offset_bits = 0;  // of the directory's values

  void each_field(auto&& visit) {
    AnchorParameters::each_field(visit);
    visit("misperiod_entries", misperiod_entries);
    visit("position_bits", position_bits);
    visit("offset_bits", offset_bits);
  }
  static NamedValues of_format_1() { return {{"most_narrow", 0}}; }
  EntryLayout layout() const { return {directory_bits, position_bits}; }
};

}  // namespace kerrata
