// One file of reads, as ReadSource sees it.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "io/streams/byte_source.hpp"

namespace kerrata {

// Views into a chunk, valid until its next take(). 16 bytes past the end of each may be read.
struct Read {
  // Cut at the first blank; may be empty, long, or hold any byte but a blank. Mates have the same
  // name: see mate_names.hpp.
  std::string_view name;
  std::string_view comment;    // the rest of the title, with no blanks around it
  std::string_view bases;      // upper-case IUPAC codes: U has become T, and any other letter N
  std::string_view qualities;  // ! to ~, one for each base; empty if the input has none
  std::string_view bam_tags;   // in BAM's binary form, checked to be well formed
  // Secondary and supplementary records are skipped, and a record of the reverse strand is turned
  // back into the read as it was sequenced.
  std::uint16_t bam_flags = 0;
  bool tabbed = false;     // whether a tab, not a space, comes before the comment
  std::uint32_t lane = 0;  // as in ReadOptions
};

enum class ReadFormat : std::uint8_t { kFastq, kFasta, kBam };

// A stretch of a chunk's bytes.
struct Field {
  std::uint32_t begin = 0;
  std::uint32_t size = 0;

  static Field between(std::size_t begin, std::size_t end) {
    return {static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end - begin)};
  }
  std::string_view in(const char* bytes) const { return {bytes + begin, size}; }
};

// A record that has been cut from its file but not checked.
struct RawRecord {
  Field title;
  Field bases;
  Field qualities;
  Field extra;          // FASTQ's second title, or a whole BAM record
  std::uint64_t place;  // the first line, or in BAM the record's number
};

class RecordReader {
 public:
  virtual ~RecordReader() = default;

  // Appends the next record to `bytes`; false at the end of the file.
  virtual bool cut(std::string& bytes, RawRecord& record) = 0;
  // Checks and tidies a record in place. Safe on any thread, also during cut().
  virtual void parse(char* bytes, const RawRecord& record, Read& read) const = 0;

  virtual ReadFormat format() const = 0;
  virtual const ByteSource& source() const = 0;
  // Only BAM has these: its @RG and @PG lines, and whether its first read is one of a pair.
  virtual std::string header_lines() const { return {}; }
  virtual bool starts_paired() const { return false; }

  // "FILE: line N" or "FILE: record N".
  std::string where(const RawRecord& record) const {
    const char* const unit = format() == ReadFormat::kBam ? ": record " : ": line ";
    return source().name() + unit + std::to_string(record.place);
  }
};

// Both take decompressed bytes.
std::unique_ptr<RecordReader> open_text_reads(Source source, bool phred64);
std::unique_ptr<RecordReader> open_bam_reads(Source source);

}  // namespace kerrata
