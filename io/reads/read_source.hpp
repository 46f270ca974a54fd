// Reads from FASTQ, FASTA or BAM, single or paired. Each worker keeps one ReadChunk and repeats:
// ReadSource::take() under a lock, which only finds where records end, then ReadChunk::parse().
#pragma once

#include <array>
#include <exception>
#include <span>
#include <vector>

#include "io/reads/record_reader.hpp"
#include "io/streams/lookahead.hpp"

namespace kerrata {

// Every `parts`th read or pair, from that with this `number`, counted from 0.
struct Share {
  std::uint64_t number = 0;
  std::uint64_t parts = 1;
};

struct ReadOptions {
  bool interleaved = false;  // as a BAM file is anyway, if its first read is one of a pair
  bool phred64 = false;      // converts FASTQ's qualities to Phred+33
  bool ignore_mate_names = false;
  Share share{};           // the others are cut from the file, but not checked
  std::uint32_t lane = 0;  // to mark the reads with
};

class ReadChunk {
 public:
  // Call once after each take(), from any thread. Mates are neighbours: 2i and 2i + 1. Throws Error
  // with file, line or record, and cause, for the chunk's first fault, those take() met included.
  std::span<const Read> parse();

 private:
  friend class ReadSource;

  void join_mates(std::size_t second);
  [[noreturn]] void fail_mixed(std::size_t read) const;

  std::string bytes_;
  std::vector<RawRecord> records_;
  std::vector<Read> reads_;
  std::array<const RecordReader*, 2> readers_{};  // of the even and the odd records
  bool paired_ = false;
  ReadOptions options_;
  std::exception_ptr failure_;  // what ended the input after these records
};

// Must outlive the parsing of its chunks.
class ReadSource {
 public:
  // A chunk ends with the read or pair that takes it past this size.
  static constexpr std::size_t kChunkBytes = std::size_t{1} << 20;

  // `raw_mates` is null unless the pairs come in two files.
  ReadSource(Source raw_reads, Source raw_mates, ReadOptions options);

  bool paired() const { return paired_; }
  // The next three are about the first file. Only FASTQ's qualities may be Phred+64.
  bool is_fastq() const { return reads_->format() == ReadFormat::kFastq; }
  bool is_bam() const { return reads_->format() == ReadFormat::kBam; }
  std::uint64_t bytes_read() const { return raw_reads_.produced(); }

  // The @RG and @PG lines of the files that are BAM.
  std::string header_lines() const;
  // To be shown once all is read.
  std::vector<std::string> warnings() const;

  // Fills `chunk` with the next reads, at most `most` reads or pairs; false if none is left. One
  // thread at a time. Bad input does not throw here: it ends the input, and parse() throws.
  bool take(ReadChunk& chunk, std::size_t most);
  // Whether bad input has ended it.
  bool failed() const { return failed_; }
  // Decompresses what take() will soon need. Safe on any thread, also during take().
  void work_ahead() const;

 private:
  RecordReader& second() const { return mates_ ? *mates_ : *reads_; }
  std::unique_ptr<RecordReader> open(Source raw, bool phred64);
  bool cut(std::string& bytes, std::vector<RawRecord>& records) const;
  bool cut_in_share(std::string& bytes, std::vector<RawRecord>& records);

  const ByteSource& raw_reads_;
  std::vector<Lookahead*> lookaheads_;  // which the readers own
  std::unique_ptr<RecordReader> reads_;
  std::unique_ptr<RecordReader> mates_;
  ReadOptions options_;
  bool paired_;
  std::uint64_t to_skip_;  // before the next read or pair of the share
  bool ended_ = false;
  bool failed_ = false;
};

// Whether qualities, taken as Phred+33, look like Phred+64 or Solexa.
bool looks_like_phred64(std::string_view qualities);

}  // namespace kerrata
