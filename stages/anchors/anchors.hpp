// The table of anchors: entries sorted by group, under a directory of buckets.
//
// Small groups are scanned. The errata stage sorts the large ones by suffix and by reversed prefix.
//
// Plan: anchors.directory_bits; anchors.misperiods, how many on each side of a run are anchors; and
// anchors.entries, the planner's upper bound on their number.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>

#include "io/store/packed_array.hpp"
#include "stages/anchors/anchor.hpp"
#include "stages/stage.hpp"

namespace kerrata {

extern const Stage kAnchorsStage;

EntryLayout stored_entry_layout(const StageReader& anchors);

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
      : layout_(stored_entry_layout(stage)),
        directory_(stage.map("directory").data(), stage.fact("offset_bits")),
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
