// Sorted, disjoint intervals of the text, found by position in about two memory reads.
//
// The part NAME packs each interval's begin and end, then (length, length). NAME_directory packs,
// for each block of positions, the first interval that ends after the block's start. There are
// about as many blocks as intervals.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>

#include "io/store/packed_array.hpp"
#include "io/store/stage_files.hpp"

namespace kerrata {

struct Segment {
  std::uint64_t begin;
  std::uint64_t end;
};

class IntervalTable {
 public:
  IntervalTable(const StageReader& stage, const std::string& name, std::uint64_t size,
                std::uint64_t length);

  // The size of the two parts.
  static std::uint64_t bytes(const StageReader& stage, const std::string& name);

  std::uint64_t size() const { return size_; }
  // Takes size() too.
  Segment operator[](std::uint64_t index) const {
    return {bounds_[2 * index], bounds_[2 * index + 1]};
  }

  // The first interval that ends after `position`, or size(). `position` is at most the length.
  std::uint64_t first_after(std::uint64_t position) const {
    const std::uint64_t block = position >> block_bits_;
    return first_failing(directory_[block], directory_[block + 1],
                         [&](std::uint64_t index) { return bounds_[2 * index + 1] <= position; });
  }
  // Prefetches what first_after() reads for each.
  void fetch(std::span<const std::uint64_t> positions) const;

 private:
  std::uint64_t size_;
  unsigned block_bits_;
  PackedArray bounds_;
  PackedArray directory_;
};

// Keeps the intervals in scratch until the text's length, and so their width, is known.
class IntervalTableWriter {
 public:
  explicit IntervalTableWriter(const std::filesystem::path& scratch) : held_(scratch) {}

  void add(Segment interval) { held_.writer().put(interval); }
  // Returns how many there are.
  std::uint64_t finish(StageWriter& output, const std::string& name, std::uint64_t length);

 private:
  ScratchFile held_;
};

}  // namespace kerrata
