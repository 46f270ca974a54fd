// The patterns of a file: FASTA, or one a line. Their letters are not checked here.
#pragma once

#include <cstdint>
#include <string>

#include "io/reads/line_reader.hpp"

namespace kerrata {

struct PatternRecord {
  std::string name;  // empty if it has none
  std::string text;
  std::uint64_t line = 0;  // where the record starts
};

class PatternReader {
 public:
  // If `verbatim`, as for the bytes alphabet, every line but an empty one is a pattern as it
  // stands. If not, blanks are dropped and lines that start with # or ; are comments.
  PatternReader(Source raw, bool verbatim);

  const ByteSource& source() const { return lines_.source(); }

  // False at the end of the file. Throws Error with file, line and cause.
  bool next(PatternRecord& record);

 private:
  bool next_verbatim(PatternRecord& record);
  void read_fasta(PatternRecord& record);
  void read_listed(PatternRecord& record);
  [[noreturn]] void fail_length(const PatternRecord& record) const;

  LineReader lines_;
  bool verbatim_;
  bool listed_ = false;  // a pattern with no title has been read
};

}  // namespace kerrata
