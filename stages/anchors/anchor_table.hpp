// The table of anchors: entries sorted by group, under a directory of buckets.
//
// Most fragments occur once, and their one candidate is as quick to verify as to filter. So only
// the entries of large buckets are wide, with the bases beside their anchors (anchor.hpp). A narrow
// bucket has its entries' check bits side by side, to be compared at once, and then their anchors,
// packed lowest bit first:
//
//     narrow bucket     | check (8) ... | backward (1), point (position_bits) ... | to a byte |
//     directory value   | the byte at which the bucket before ends | narrow (1) |
//
// Wide entries start at the next whole word. If most_narrow is 0, all are wide and the directory
// counts words, with no flag: that is the table of format 1.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>

#include "io/store/packed_array.hpp"
#include "io/store/spill.hpp"
#include "stages/anchors/anchors.hpp"

namespace kerrata {

struct AnchorBucket {
  std::uint64_t first_byte = 0;
  std::uint64_t size = 0;
  bool narrow = false;
};

// Turns two neighbouring values of the directory into a bucket.
class BucketCoding {
 public:
  explicit BucketCoding(const AnchorFacts& facts);

  AnchorBucket bucket(std::uint64_t value, std::uint64_t next) const {
    const bool narrow = value & flag_bits_;
    const std::uint64_t begin = value >> flag_bits_ << unit_shift_;
    const std::uint64_t end = next >> flag_bits_ << unit_shift_;
    const __uint128_t bits = 8 * (end - begin);
    const std::uint64_t size = bits * reciprocals_[narrow] >> 64;  // rounds any padding away
    return {narrow ? begin : end - 8 * size, size, narrow};
  }
  std::uint64_t value(std::uint64_t byte, bool narrow) const {
    return byte >> unit_shift_ << flag_bits_ | narrow;
  }

 private:
  unsigned flag_bits_;
  unsigned unit_shift_;
  std::uint64_t reciprocals_[2];  // 2^64 over the bits of a wide and a narrow entry, rounded up
};

class AnchorTableWriter {
 public:
  // At most `entries` will be added.
  AnchorTableWriter(BuildContext& context, std::uint64_t entries);

  // Takes wide entries in order.
  void add(std::uint64_t group, std::uint64_t entry) {
    while (bucket_ < EntryLayout::bucket(group)) end_bucket();
    held_.push(entry);
    facts_.misperiod_entries += EntryLayout::holds_misperiods(group);
  }
  void finish();

 private:
  bool takes_wide(std::uint64_t size);
  void write_wide();
  void write_narrow();
  void end_bucket();

  BuildContext& context_;
  AnchorFacts facts_;
  EntryLayout layout_;
  BucketCoding coding_;
  PackedWriter entries_;  // of bytes
  PackedWriter directory_;
  std::uint64_t bucket_ = 0;
  Spill<std::uint64_t> held_;     // its entries
  std::uint64_t written_ = 0;     // bytes
  std::uint64_t wide_bytes_ = 0;  // that wide buckets have added
};

struct Group {
  std::uint64_t number;
  std::uint64_t first;  // word
  std::uint64_t size;
};

// Streams the groups of more than `size` wide entries, in order.
void for_each_group_above(const StageReader& anchors, std::uint64_t size,
                          const std::function<void(const Group&)>& visit);

class AnchorView {
 public:
  explicit AnchorView(const StageReader& stage) : AnchorView(stage, stage.facts<AnchorFacts>()) {}

  const EntryLayout& layout() const { return layout_; }
  const std::uint64_t* words() const { return words_; }

  void prefetch_bucket(std::uint64_t group) const {
    directory_.prefetch(EntryLayout::bucket(group));
    directory_.prefetch(EntryLayout::bucket(group) + 3);  // as far as the next value's load goes
  }
  // The entries of the group, and of the few others that share its bucket.
  AnchorBucket bucket(std::uint64_t group) const {
    const std::uint64_t index = EntryLayout::bucket(group);
    return coding_.bucket(directory_[index], directory_[index + 1]);
  }
  // These two fetch the first cache line of the entries, and the others up to entry `end`.
  void prefetch_first(const AnchorBucket& bucket) const { prefetch(bytes_of(bucket)); }
  void prefetch_rest(const AnchorBucket& bucket, std::uint64_t end) const {
    const std::uint64_t last = end * (bucket.narrow ? layout_.narrow_bits() : 64) / 8 + 3;
    for (std::uint64_t byte = 64; byte < last; byte += 64) prefetch(bytes_of(bucket) + byte);
    prefetch(bytes_of(bucket) + last);
  }

  // Copies the anchors of those of a narrow bucket's entries [begin, end) that are the group's, for
  // EntryLayout::anchor(), and returns how many.
  std::size_t pick(const AnchorBucket& bucket, std::uint64_t begin, std::uint64_t end,
                   std::uint64_t group, std::uint64_t* out) const;

  // These are for a wide bucket.
  std::span<const std::uint64_t> wide_entries(const AnchorBucket& bucket) const {
    return {words_ + bucket.first_byte / 8, bucket.size};
  }
  bool in_group(const AnchorBucket& bucket, std::uint64_t index, std::uint64_t group) const {
    return EntryLayout::check_of(wide_entries(bucket)[index]) == check_of(group);
  }
  // The group's own part, by binary search.
  AnchorBucket own_part(const AnchorBucket& bucket, std::uint64_t group) const;

 private:
  AnchorView(const StageReader& stage, const AnchorFacts& facts);

  static std::uint8_t check_of(std::uint64_t group) {
    return group & low_bits(EntryLayout::kCheckBits);
  }
  const char* bytes_of(const AnchorBucket& bucket) const {
    return reinterpret_cast<const char*>(words_) + bucket.first_byte;
  }

  EntryLayout layout_;
  BucketCoding coding_;
  PackedArray directory_;
  const std::uint64_t* words_;
};

}  // namespace kerrata
