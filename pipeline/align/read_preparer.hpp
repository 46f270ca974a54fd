// Makes a read fit for its records.
#pragma once

#include <string>

#include "io/alignments/sam_tags.hpp"
#include "pipeline/align/run.hpp"

namespace kerrata {

class ReadPreparer {
 public:
  explicit ReadPreparer(AlignRun& run);

  // The fields are good until the next call. Trimming has left `length` bases.
  void prepare(const Read& read, std::uint32_t length);
  const ReadFields& fields() const { return fields_; }
  // Writes the read that was prepared last as FASTQ or FASTA, for --unaligned.
  void put_as_read(const Read& read, ByteBuffer& buffer) const;

 private:
  void enter_lane(std::uint32_t lane);
  std::string_view repaired(std::string_view name);
  void keep_tags(const Read& read);
  bool fits_header(const Tag& tag) const;
  void encode_tags(int strand);

  AlignRun& run_;
  std::uint32_t lane_ = 0;
  ReadFields fields_;
  std::string name_;
  TagList tags_;
  std::array<ByteBuffer, 2> encoded_tags_{ByteBuffer(), ByteBuffer()};  // by strand
  Tag read_group_;          // empty without --read-group
  std::string title_tags_;  // those that a BAM read keeps, each after a tab
};

// Breaks ties between a read's hits.
std::uint64_t seed_of(const Read& read);

}  // namespace kerrata
