// What became of the reads. Mates count as reads.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "stages/query/search_counts.hpp"

namespace kerrata {

class Histogram {
 public:
  using Counts = std::map<std::uint64_t, std::uint64_t>;

  void add(std::uint64_t value) { ++(value < small_.size() ? small_[value] : large_[value]); }
  void merge(const Histogram& other);

  // Of the values that occur.
  Counts counts() const;
  std::uint64_t total() const;
  // The least value that `share` of them do not exceed; 0 if there are none.
  std::uint64_t quantile(double share) const;

 private:
  std::vector<std::uint64_t> small_ = std::vector<std::uint64_t>(4096);
  Counts large_;
};

struct AlignStatistics {
  bool paired = false;  // whether some lane is
  std::uint64_t pairs = 0;
  std::uint64_t aligned = 0;
  std::uint64_t unaligned = 0;
  std::uint64_t dropped = 0;
  std::uint64_t hits = 0;       // aligned records
  std::uint64_t tied = 0;       // of the aligned
  std::uint64_t too_short = 0;  // of the unaligned
  std::uint64_t adapters = 0;   // reads that had one
  std::uint64_t gapped = 0;     // primary records
  std::uint64_t clipped = 0;    // primary records that align in part
  std::uint64_t sampled_unaligned = 0;
  std::uint64_t early_adapters = 0;             // among those
  std::vector<std::uint64_t> untied_by_contig;  // primary records, with --counts
  Histogram mismatches;                         // of primary records
  Histogram hits_per_read;                      // of the aligned
  Histogram insert_sizes;                       // of primary proper pairs
  Histogram read_lengths;                       // after trimming, of those not too short
  SearchCounts searches;

  std::uint64_t reads() const { return aligned + unaligned + dropped; }
  void merge(const AlignStatistics& other);
};

}  // namespace kerrata
