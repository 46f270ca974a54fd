// Reads from FASTQ, FASTA or BAM, single or paired. Each worker keeps one ReadChunk and repeats:
// ReadSource::take() under a lock, which only finds where records end, then ReadChunk::parse().
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "io/streams/byte_source.hpp"

namespace kerrata {

// Views into a chunk, valid until its next take(). 16 bytes past the end of each may be read.
struct Read {
  // Cut at the first blank; may be empty, long, or hold any byte but a blank. Mates have the same
  // name: they have lost /1 and /2, or .1 and .2 or _1 and _2 where only that differed.
  std::string_view name;
  std::string_view comment;    // the rest of the title, with no blanks around it
  std::string_view bases;      // upper-case IUPAC codes: U has become T, and any other letter N
  std::string_view qualities;  // ! to ~, one for each base; empty if the input has none
  std::string_view bam_tags;   // in BAM's binary form, checked to be well formed
  // Secondary and supplementary records are skipped, and a record of the reverse strand is turned
  // back into the read as it was sequenced.
  std::uint16_t bam_flags = 0;
};

struct ReadOptions {
  bool interleaved = false;
  bool phred64 = false;  // converts FASTQ's qualities to Phred+33
};

class ReadChunk {
 public:
  ReadChunk();
  ReadChunk(ReadChunk&&) noexcept;
  ~ReadChunk();

  // Call once after each take(), from any thread. Mates are neighbours: 2i and 2i + 1. Throws Error
  // with file, line or record, and cause, for the chunk's first fault, those take() met included.
  std::span<const Read> parse();

 private:
  friend class ReadSource;
  struct State;
  std::unique_ptr<State> state_;
};

// Must outlive the parsing of its chunks.
class ReadSource {
 public:
  // A chunk ends with the read or pair that takes it past this size.
  static constexpr std::size_t kChunkBytes = std::size_t{1} << 20;

  // `mates` is empty unless the pairs come in two files. "-" is standard input.
  ReadSource(const std::filesystem::path& reads, const std::filesystem::path& mates,
             ReadOptions options);
  ReadSource(Source raw_reads, Source raw_mates, ReadOptions options);
  ~ReadSource();

  bool paired() const;
  // Whether the first file is FASTQ, the one format in which qualities may be Phred+64.
  bool is_fastq() const;
  bool is_bam() const;
  // The @RG lines of the first file, if it is BAM.
  std::string read_groups() const;

  // Fills `chunk` with the next reads, at most `most` reads or pairs; false if none is left. One
  // thread at a time. Bad input does not throw here: it ends the input, and parse() throws.
  bool take(ReadChunk& chunk, std::size_t most);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Whether qualities, taken as Phred+33, look like Phred+64 or Solexa. Meant for the first chunk.
bool looks_like_phred64(std::span<const Read> reads);

}  // namespace kerrata
