// The patterns of a file: FASTA, a list or a table. Their letters are not checked here.
#pragma once

#include <optional>
#include <unordered_set>
#include <vector>

#include "io/reads/line_reader.hpp"
#include "io/reads/pattern_table.hpp"

namespace kerrata {

class PatternReader {
 public:
  // With no `residues`, as for the bytes alphabet, every line but an empty one is a pattern as it
  // stands. With them, blanks are dropped and lines that start with # or ; are comments.
  PatternReader(Source raw, std::optional<Residues> residues);

  // It gets one warning if names repeat.
  const ByteSource& source() const { return lines_.source(); }

  // False at the end of the file. Throws Error with file, line and cause.
  bool next(PatternRecord& record);

 private:
  void start();
  bool next_verbatim(PatternRecord& record);
  bool next_fasta(PatternRecord& record);
  bool next_in_table(PatternRecord& record);
  bool read_row(TableRow& row);
  void note_name(const PatternRecord& record);
  [[noreturn]] void fail_length(std::uint64_t line) const;

  LineReader lines_;
  std::optional<Residues> residues_;
  bool started_ = false;
  std::optional<PatternTable> table_;
  std::vector<TableRow> first_rows_;
  std::size_t rows_taken_ = 0;
  std::unordered_set<std::size_t> name_hashes_;
  bool name_repeated_ = false;
};

}  // namespace kerrata
