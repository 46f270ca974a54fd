// One file of reads, as ReadSource sees it.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "io/reads/read_source.hpp"

namespace kerrata {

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

  virtual const ByteSource& source() const = 0;
  // "FILE: line N" or "FILE: record N".
  virtual std::string where(const RawRecord& record) const = 0;
  virtual std::string read_groups() const { return {}; }
};

enum class ReadFormat : std::uint8_t { kFastq, kFasta, kBam };

struct ReadFile {
  ReadFormat format = ReadFormat::kFastq;
  std::unique_ptr<RecordReader> reader;
};

// Both take decompressed bytes.
ReadFile open_text_reads(Source source, bool phred64);
ReadFile open_bam_reads(Source source);

}  // namespace kerrata
