// Sorts encoded records by coordinate, in bounded memory.
//
// Records differ in length, so they cannot go through ExternalSorter. Only their keys are sorted,
// and each record is moved twice: into its run, and out of the merge. Runs are not compressed.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "io/alignments/run_merge.hpp"
#include "io/store/mapping.hpp"
#include "io/streams/byte_buffer.hpp"

namespace kerrata {

// Write whole records, each starting with a SortPrefix; finish; then read. Records of one place
// keep their order, and those with no place come last. Input that fits never touches the disk.
class RecordSorter : public ByteSink {
 public:
  // Holds at most `memory` bytes, but always a whole record of each run that it merges.
  RecordSorter(std::uint64_t memory, const std::filesystem::path& scratch);

  void write(std::string_view records) override;
  void finish() override;

  // The next record, with its prefix, valid until the next call; empty at the end.
  std::string_view next() { return merge_->next(); }
  // Of all the records.
  std::uint64_t bytes() const { return bytes_; }

 private:
  struct Extent {
    std::uint64_t begin;
    std::uint64_t end;
  };

  bool has_room(std::size_t bytes) const;
  std::span<KeyedOffset> keys() const;
  std::unique_ptr<SortedRecords> take_held();
  Extent spill(SortedRecords& records);
  std::vector<std::unique_ptr<SortedRecords>> open_runs(std::span<const Extent> runs) const;
  void reduce_runs(std::size_t most);

  const std::uint64_t buffer_bytes_;  // for all reading and writing of runs
  const std::uint64_t arena_bytes_;

  //   | records, as they came | free | their keys |
  //                           ^ used_
  Mapping arena_;
  std::uint64_t used_ = 0;
  std::uint64_t count_ = 0;

  RawFile scratch_;
  std::vector<Extent> runs_;  // in the order of the input
  std::uint64_t bytes_ = 0;
  std::unique_ptr<SortedRecords> merge_;
};

}  // namespace kerrata
