// The table of anchors: entries sorted by group, under a directory of buckets.
//
// Most fragments occur once, and their one candidate is as quick to verify as to filter. So only
// the entries of large buckets are wide, with the bases beside their anchors (anchor.hpp). Narrow
// entries are packed end to end, lowest bit first:
//
//     narrow entry      | check (8) | point (position_bits) | backward (1) |
//     directory value   | the bit at which the bucket before ends | narrow (1) |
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
  std::uint64_t first_bit = 0;
  std::uint64_t size = 0;
  bool narrow = false;
};

// Turns two neighbouring values of the directory into a bucket.
class BucketCoding {
 public:
  explicit BucketCoding(const AnchorFacts& facts);

  AnchorBucket bucket(std::uint64_t value, std::uint64_t next) const {
    const bool narrow = value & flag_bits_;
    const std::uint64_t end = next >> flag_bits_ << unit_shift_;
    const __uint128_t bits = end - (value >> flag_bits_ << unit_shift_);
    const std::uint64_t size = bits * reciprocals_[narrow] >> 64;  // rounds any padding away
    return {end - size * widths_[narrow], size, narrow};
  }
  std::uint64_t value(std::uint64_t bit, bool narrow) const {
    return bit >> unit_shift_ << flag_bits_ | narrow;
  }

 private:
  unsigned flag_bits_;
  unsigned unit_shift_;
  std::uint64_t widths_[2];       // of a wide and a narrow entry
  std::uint64_t reciprocals_[2];  // 2^64 over each, rounded up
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
  void end_bucket();

  BuildContext& context_;
  AnchorFacts facts_;
  EntryLayout layout_;
  BucketCoding coding_;
  PackedWriter entries_;
  PackedWriter directory_;
  std::uint64_t bucket_ = 0;
  Spill<std::uint64_t> held_;    // its entries
  std::uint64_t bit_ = 0;        // of `entries_`
  std::uint64_t wide_bits_ = 0;  // that wide buckets have added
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
  void prefetch_first(const AnchorBucket& bucket) const {
    prefetch(words_ + bucket.first_bit / 64);
  }
  void prefetch_rest(const AnchorBucket& bucket, std::uint64_t end) const {
    const std::uint64_t last = (bucket.first_bit + end * width(bucket) + 32) / 64;
    for (std::uint64_t word = bucket.first_bit / 64 + 8; word < last; word += 8)
      prefetch(words_ + word);
    prefetch(words_ + last);
  }

  bool in_group(const AnchorBucket& bucket, std::uint64_t index, std::uint64_t group) const {
    return check_at(bucket, index) == check_of(group);
  }
  std::span<const std::uint64_t> wide_entries(const AnchorBucket& bucket) const {
    return {words_ + bucket.first_bit / 64, bucket.size};
  }
  // Copies those of the entries [begin, end) that are the group's, and returns how many. What is
  // copied is good for EntryLayout::anchor() alone.
  std::size_t pick(const AnchorBucket& bucket, std::uint64_t begin, std::uint64_t end,
                   std::uint64_t group, std::uint64_t* out) const {
    const std::uint64_t step = width(bucket);
    const std::uint8_t check = check_of(group);
    std::size_t count = 0;
    for (std::uint64_t bit = bucket.first_bit + begin * step; begin < end; ++begin, bit += step) {
      const std::uint64_t entry = bits_from(bit);
      out[count] = entry;
      count += static_cast<std::uint8_t>(entry >> (step - EntryLayout::kCheckBits)) == check;
    }
    return count;
  }
  // The group's own part of its bucket, by binary search.
  AnchorBucket own_part(const AnchorBucket& bucket, std::uint64_t group) const;

 private:
  AnchorView(const StageReader& stage, const AnchorFacts& facts);

  static std::uint8_t check_of(std::uint64_t group) {
    return group & low_bits(EntryLayout::kCheckBits);
  }
  std::uint64_t width(const AnchorBucket& bucket) const {
    return bucket.narrow ? narrow_bits_ : 64;
  }
  // The next 57 bits at least, or a whole word from its start.
  std::uint64_t bits_from(std::uint64_t bit) const {
    return load_word(reinterpret_cast<const char*>(words_) + bit / 8) >> bit % 8;
  }
  std::uint8_t check_at(const AnchorBucket& bucket, std::uint64_t index) const {
    return bits_from(bucket.first_bit + (index + 1) * width(bucket) - EntryLayout::kCheckBits);
  }

  EntryLayout layout_;
  BucketCoding coding_;
  std::uint64_t narrow_bits_;
  PackedArray directory_;
  const std::uint64_t* words_;
};

}  // namespace kerrata
