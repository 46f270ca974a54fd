// The index of a sorted BAM file, made from its blocks as they are written.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "io/alignments/sam_header.hpp"
#include "io/streams/byte_buffer.hpp"

struct hts_idx_t;

namespace kerrata {

// Whether a contig is longer than a .bai can address, so that the index is a .csi.
bool needs_csi(const Contigs& contigs);

class BamIndexer {
 public:
  // The file's first `header_bytes` bytes must end a block.
  BamIndexer(const Contigs& contigs, std::uint64_t header_bytes);

  // Takes each block in turn: its content, and where it begins and ends in the file.
  void add_block(std::string_view content, std::uint64_t begin, std::uint64_t end);
  void save(ByteSink& out);

 private:
  void start(std::uint64_t first_record);
  void add_record(std::string_view record, std::uint64_t next_record);

  const Contigs& contigs_;
  std::uint64_t header_left_;
  std::uint64_t file_end_ = 0;
  std::string cut_record_;  // the start of one that goes on in the next block
  std::unique_ptr<hts_idx_t, void (*)(hts_idx_t*)> index_;
};

}  // namespace kerrata
