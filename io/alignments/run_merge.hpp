// Sorted runs of encoded records, in memory or in a file, and their merger.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "io/alignments/bam_fields.hpp"
#include "io/store/raw_file.hpp"

namespace kerrata {

// How a record that is to be sorted starts. A BAM record does so by itself.
struct SortPrefix {
  std::uint32_t bytes;  // of the record, less this field
  std::int32_t contig;  // -1 if it has no place, as is the offset
  std::int32_t offset;

  static SortPrefix of(const char* record) { return get_binary<SortPrefix>(record); }

  std::size_t record_bytes() const { return sizeof bytes + std::size_t{bytes}; }
  // | contig: 32 | offset: 32 |, both unsigned
  std::uint64_t key() const {
    return std::uint64_t{static_cast<std::uint32_t>(contig)} << 32 |
           static_cast<std::uint32_t>(offset);
  }
};

// A record's key, and where it lies.
using KeyedOffset = std::array<std::uint64_t, 2>;

class SortedRecords {
 public:
  virtual ~SortedRecords() = default;
  // Valid until the next call; empty at the end.
  virtual std::string_view next() = 0;
};

// None of these owns its records.
std::unique_ptr<SortedRecords> records_in_memory(const char* records,
                                                 std::span<const KeyedOffset> order);
std::unique_ptr<SortedRecords> records_in_file(const RawFile& file, std::uint64_t begin,
                                               std::uint64_t end, std::size_t buffer_bytes);
// Of equal records, that of the earlier run comes first.
std::unique_ptr<SortedRecords> merged(std::vector<std::unique_ptr<SortedRecords>> runs);

}  // namespace kerrata
