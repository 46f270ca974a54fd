// The table of anchors: entries sorted by group, under a directory of buckets.
//
// Small groups are scanned. The errata stage sorts the large ones by suffix and by reversed prefix.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>

#include "io/store/packed_array.hpp"
#include "stages/anchors/anchor.hpp"
#include "stages/anchors/anchor_census.hpp"
#include "stages/stage.hpp"

namespace kerrata {

extern const Stage kAnchorsStage;

struct AnchorParameters {
  unsigned directory_bits = 1;
  unsigned misperiods = 0;    // how many on each side of a run are anchors
  std::uint64_t entries = 0;  // an upper bound, for the estimates

  void each_field(auto&& visit) {
    visit("directory_bits", directory_bits, 1, bits_for(kMaxTextLength));
    visit("misperiods", misperiods, 0, kMaxMismatches + 1);
    visit("entries", entries, 0, 128 * kMaxTextLength);
  }
  // For the plan's sync and runs stages.
  static AnchorParameters propose(const Plan& plan, const AnchorCensus& census);
  void validate(const Plan& plan) const;
  std::string explain(const Plan& plan) const;
};

struct AnchorFacts : AnchorParameters {  // with the true count of entries
  std::uint64_t misperiod_entries = 0;
  unsigned position_bits = 0;
  unsigned offset_bits = 0;  // of the directory's values

  void each_field(auto&& visit) {
    AnchorParameters::each_field(visit);
    visit("misperiod_entries", misperiod_entries);
    visit("position_bits", position_bits);
    visit("offset_bits", offset_bits);
  }
  EntryLayout layout() const { return {directory_bits, position_bits}; }
};

struct Group {
  std::uint64_t number;
  std::uint64_t first;  // entry
  std::uint64_t size;
};

// Streams the groups of more than `size` entries, in order.
void for_each_group_above(const StageReader& anchors, std::uint64_t size,
                          const std::function<void(const Group&)>& visit);

class AnchorView {
 public:
  explicit AnchorView(const StageReader& stage)
      : layout_(stage.facts<AnchorFacts>().layout()),
        directory_(stage.map("directory").data(), stage.facts<AnchorFacts>().offset_bits),
        entries_(stage.array<std::uint64_t>("entries")) {}

  const EntryLayout& layout() const { return layout_; }
  std::span<const std::uint64_t> entries() const { return entries_; }

  void prefetch_bucket(std::uint64_t group) const {
    directory_.prefetch(EntryLayout::bucket(group));
  }
  // The entries of the group, and of the few others that share its bucket.
  std::span<const std::uint64_t> bucket(std::uint64_t group) const {
    const std::uint64_t index = EntryLayout::bucket(group);
    return {entries_.data() + directory_[index], entries_.data() + directory_[index + 1]};
  }
  // The group's own entries, by binary search in its bucket.
  static std::span<const std::uint64_t> narrow(std::span<const std::uint64_t> bucket,
                                               std::uint64_t group) {
    const std::uint64_t least = EntryLayout::check(group);
    const auto begin = std::lower_bound(bucket.begin(), bucket.end(), least);
    return {begin,
            std::upper_bound(begin, bucket.end(), least | low_bits(64 - EntryLayout::kCheckBits))};
  }

 private:
  EntryLayout layout_;
  PackedArray directory_;
  std::span<const std::uint64_t> entries_;
};

}  // namespace kerrata
