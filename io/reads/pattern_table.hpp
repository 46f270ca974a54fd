// Patterns one a line: a bare list, or a table in which one column holds them and another may name
// them. The layout is worked out from the first rows. Where it could be read in two ways, that is
// an error and never a guess.
#pragma once

#include <optional>
#include <span>

#include "io/reads/table_cells.hpp"
#include "io/streams/byte_source.hpp"

namespace kerrata {

struct PatternRecord {
  std::string name;  // empty if it has none
  std::string text;
  std::uint64_t line = 0;  // where the record starts
};

struct TableRow {
  std::string text;
  std::uint64_t line = 0;
};

class PatternTable {
 public:
  // `file` is for errors and warnings, and must outlive the table.
  PatternTable(std::span<const TableRow> first_rows, Residues residues, const ByteSource& file);

  // False for a row that holds no pattern: a title, a header or a comment.
  bool parse(const TableRow& row, PatternRecord& record) const;

 private:
  struct Column {
    std::size_t index = 0;
    std::uint64_t weight = 0;  // the evidence that it holds sequences
  };

  Cells cells_of(std::string_view row) const;
  std::vector<Cells> cells_of(std::span<const TableRow> rows) const;
  void choose_separator(std::span<const TableRow> rows);
  bool blanks_part_columns(std::span<const TableRow> rows) const;
  Column likeliest_column(std::span<const Cells> rows) const;
  bool is_heading(const Cells& row) const;
  void choose_sequences(std::span<const Cells> rows, std::uint64_t line);
  void choose_names(std::span<const Cells> rows);
  void check_listed(const TableRow& row) const;
  std::string described(std::size_t column, const Cells& row) const;

  Residues residues_;
  const ByteSource& file_;
  char separator_ = 0;  // 0 for a bare list
  std::size_t sequences_ = 0;
  std::optional<std::size_t> names_;
  Cells header_;
  std::uint64_t first_line_ = 0;  // that may hold a pattern
};

}  // namespace kerrata
