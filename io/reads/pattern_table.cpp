#include "io/reads/pattern_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace kerrata {
namespace {

constexpr std::size_t kMostHeadings = 20;  // rows of titles, and the header
constexpr std::size_t kShortestRival = 7;  // longer than a PAM or most genes' symbols
constexpr std::size_t kBedName = 3;
constexpr std::size_t kLastColumn = std::string::npos;

const std::string& cell_at(const Cells& row, std::size_t column) {
  static const std::string none;
  if (column == kLastColumn && !row.empty()) return row.back();
  return column < row.size() ? row[column] : none;
}

std::size_t filled(const Cells& row) { return row.size() - std::ranges::count(row, ""); }

std::size_t widest(std::span<const Cells> rows) {
  constexpr std::size_t kMostColumns = 256;
  return std::min(std::ranges::max(rows, {}, &Cells::size).size(), kMostColumns);
}

bool is_bed(const Cells& row) {
  const auto number = [](const std::string& cell) {
    return !cell.empty() && std::ranges::all_of(cell, is_digit);
  };
  return row.size() > kBedName + 1 && number(row[1]) && number(row[2]);
}

bool has_name_title(const Cells& row) {
  return std::ranges::any_of(
      row, [](const std::string& cell) { return name_sense(cell) >= NameSense::kTheId; });
}

// In protein any words could be searched, so there they count for little.
std::uint64_t weight_of(const std::string& cell, Residues residues) {
  const CellLook look(cell, residues);
  if (!look.valid) return 0;
  if (residues == Residues::kDna) return look.size * (look.typical ? 4 : 2);
  const bool words = look.size < cell.size() && !in_groups(split_cells(cell, ' '), residues);
  return look.typical && !words ? 4 * look.size : std::min<std::size_t>(look.size, words ? 1 : 8);
}

}  // namespace

PatternTable::PatternTable(std::span<const TableRow> first_rows, Residues residues,
                           const ByteSource& file)
    : residues_(residues), file_(file) {
  choose_separator(first_rows);
  const std::vector<Cells> rows = cells_of(first_rows);
  sequences_ = likeliest_column(rows).index;
  std::size_t headings = 0;
  while (headings < rows.size() && is_heading(rows[headings])) ++headings;
  if (headings == rows.size() || headings > kMostHeadings) headings = 0;
  for (const Cells& row : std::span(rows).first(headings)) {
    if (filled(row) >= filled(header_)) header_ = row;
  }
  first_line_ = first_rows[headings].line;
  if (separator_ != 0) {
    choose_sequences(std::span(rows).subspan(headings), first_line_);
    choose_names(std::span(rows).subspan(headings));
    return;
  }
  for (std::size_t row = 0; row < headings; ++row) {
    const std::string& cell = cell_at(rows[row], 0);
    if (cell.empty() ||
        (sequence_sense(cell) != TitleSense::kNone && !CellLook(cell, residues).valid))
      continue;
    file_.warn(fmt::format("line {}: {} is taken for a header, and is not searched",
                           first_rows[row].line, quoted_text(cell)));
    break;
  }
}

// A row that starts with ';' is a comment, unless that parts the columns.
Cells PatternTable::cells_of(std::string_view row) const {
  if (separator_ != ';' && trimmed(row).starts_with(';')) return {};
  if (separator_ == 0) {
    constexpr std::string_view kAround = " \t\v\f,;\"";  // what a sheet of one column may leave
    row = row.substr(0, row.find_last_not_of(kAround) + 1);
    return {std::string(row.substr(std::min(row.find_first_not_of(kAround), row.size())))};
  }
  Cells cells = split_cells(row, separator_);
  for (std::size_t first = 1; separator_ == ' ' && first + 2 < cells.size(); ++first) {
    if (!in_groups(std::span(cells).subspan(first), residues_)) continue;
    cells[first] = fmt::format("{}", fmt::join(std::span(cells).subspan(first), ""));
    cells.resize(first + 1);
  }
  return cells;
}

std::vector<Cells> PatternTable::cells_of(std::span<const TableRow> rows) const {
  std::vector<Cells> cells;
  for (const TableRow& row : rows) cells.push_back(cells_of(row.text));
  return cells;
}

// The separator is the one that sets the most sequence apart from other cells.
void PatternTable::choose_separator(std::span<const TableRow> rows) {
  char best = 0;
  std::uint64_t most = 0;
  for (const char separator : {'\t', ',', ';', '|', ' '}) {
    if (separator == ' ' && (best != 0 || !blanks_part_columns(rows))) break;
    separator_ = separator;
    std::vector<Cells> split = cells_of(rows);
    std::erase_if(split, [](const Cells& row) { return filled(row) < 2; });
    const std::uint64_t weight = split.empty() ? 0 : likeliest_column(split).weight;
    if (weight <= most) continue;
    most = weight;
    best = separator;
  }
  separator_ = best;
}

// Blanks may also stand inside a sequence. They part columns if a header says so, or if a sequence
// has a word beside it that can only be a name.
bool PatternTable::blanks_part_columns(std::span<const TableRow> rows) const {
  return std::ranges::any_of(rows, [&](const TableRow& row) {
    const Cells words = split_cells(row.text, ' ');
    if (words.size() < 2 || trimmed(row.text).starts_with(';')) return false;
    if (&row == rows.data() && has_name_title(words)) return true;
    if (CellLook(row.text, residues_).valid && residues_ == Residues::kDna) return false;
    bool name = false;
    bool sequence = false;
    for (const std::string& word : words) {
      const CellLook look(word, residues_);
      name |= residues_ == Residues::kDna
                  ? !look.valid && (!look.typical || std::ranges::any_of(word, is_digit))
                  : !look.valid || !look.typical;
      sequence |= look.valid && look.size >= 4 &&
                  (look.typical || (residues_ == Residues::kDna && look.size >= 10));
    }
    return name && sequence;
  });
}

PatternTable::Column PatternTable::likeliest_column(std::span<const Cells> rows) const {
  Column best;
  const auto weigh = [&](std::size_t column) {
    std::uint64_t weight = 0;
    for (const Cells& row : rows) {
      if (column > kBedName || !is_bed(row)) weight += weight_of(cell_at(row, column), residues_);
    }
    if (weight > best.weight) best = {column, weight};
  };
  for (std::size_t column = 0, columns = widest(rows); column < columns; ++column) weigh(column);
  if (separator_ == ' ') weigh(kLastColumn);  // names of several words shift it
  return best;
}

// A mistyped sequence in the first row must be refused, not passed over as a header.
bool PatternTable::is_heading(const Cells& row) const {
  const std::string& cell = cell_at(row, sequences_);
  const CellLook look(cell, residues_);
  const bool titled = sequence_sense(cell) != TitleSense::kNone;
  if (look.typical) return (titled && has_name_title(row)) || cell == "SEQUENCE";
  if (cell.empty())
    return filled(row) < 2 && (filled(row) == 0 || !CellLook(row[0], residues_).typical);
  // Any word is valid protein, but in a table one such as "Fragment" is a title.
  const bool word = residues_ == Residues::kProtein && separator_ != 0 && cell.size() > 3 &&
                    is_capital(cell[0]) && std::ranges::count_if(cell, is_capital) == 1;
  return titled || word || !look.valid || has_name_title(row);
}

// Another column that holds sequences throughout is a rival, and only the titles can choose.
void PatternTable::choose_sequences(std::span<const Cells> rows, std::uint64_t line) {
  const auto sense = [&](std::size_t column) { return sequence_sense(cell_at(header_, column)); };
  const std::size_t likeliest = CellLook(cell_at(rows[0], sequences_), residues_).size;
  std::vector<std::size_t> rivals = {sequences_};
  for (std::size_t column = is_bed(rows[0]) ? kBedName + 1 : 0; column < widest(rows); ++column) {
    if (&cell_at(rows[0], column) == &cell_at(rows[0], sequences_)) continue;
    std::size_t valid = 0;
    std::size_t sequences = 0;
    for (const Cells& row : rows) {
      const CellLook look(cell_at(row, column), residues_);
      valid += look.valid;
      sequences += weight_of(cell_at(row, column), residues_) >= 2 * look.size && look.valid &&
                   look.size >= std::min(kShortestRival, likeliest);
    }
    const bool named = name_sense(cell_at(header_, column)) != NameSense::kNone;
    if (10 * valid >= 9 * rows.size() && !named &&
        (2 * sequences > rows.size() || sense(column) == TitleSense::kTheSequence)) {
      rivals.push_back(column);
    }
  }
  std::ranges::stable_sort(rivals, std::greater(), sense);
  sequences_ = rivals[0];
  if (rivals.size() == 1 || sense(rivals[0]) > sense(rivals[1])) return;
  const auto [left, right] = std::minmax(rivals[0], rivals[1]);
  file_.fail(line, fmt::format("columns {} and {} could both be the patterns; give the one to "
                               "search the title 'sequence', or cut the other out",
                               described(left, rows[0]), described(right, rows[0])));
}

// By its title if it can be, and else the first column with letters in it.
void PatternTable::choose_names(std::span<const Cells> rows) {
  if (std::ranges::all_of(rows, [](const Cells& row) { return is_bed(row) || filled(row) < 2; }) &&
      header_.size() <= kBedName) {
    names_ = kBedName;
    return;
  }
  int best = -1;
  for (std::size_t column = 0; column < widest(rows); ++column) {
    std::set<std::string_view> values;
    bool letters = false;
    bool bases = residues_ == Residues::kDna && rows[0].size() > 2;
    for (const Cells& row : rows) {
      const std::string& cell = cell_at(row, column);
      if (cell.empty() || &cell == &cell_at(row, sequences_)) continue;
      values.insert(cell);
      letters |= cell.find_first_not_of("0123456789+-.,%") != cell.npos;
      bases &= cell.find_first_not_of("ACGTUNacgtun") == cell.npos;
    }
    constexpr std::array kBySense = {0, 2, 7, 9};
    const int score = kBySense[static_cast<int>(name_sense(cell_at(header_, column)))] +
                      3 * (letters && !bases) + (!header_.empty() && values.size() == rows.size());
    if (values.empty() || score <= best) continue;
    best = score;
    names_ = column;
  }
}

// Joining a name to its sequence would give a valid pattern, and a wrong one.
void PatternTable::check_listed(const TableRow& row) const {
  if (row.text.find_first_of(" \t") == row.text.npos) return;
  const Cells words = split_cells(row.text, ' ');
  if (words.size() < 2 || !CellLook(row.text, residues_).valid || in_groups(words, residues_))
    return;
  const auto degenerate = [](const std::string& word) {
    return word.find_first_not_of("ACGTUN?acgtun") != word.npos;
  };
  const auto whole = [](const std::string& word) { return word.size() >= 15; };
  const auto name = [&](const std::string& word) { return !whole(word) && degenerate(word); };
  const bool named =
      std::ranges::count_if(words, degenerate) == 1 && (name(words.front()) || name(words.back()));
  if (residues_ == Residues::kDna && !named && trimmed(row.text).find('\t') == row.text.npos)
    return;
  file_.fail(row.line, fmt::format("{} and {} may be two columns, or one pattern; put a tab or a "
                                   "comma between columns, or remove the blank",
                                   quoted_text(words[0]), quoted_text(words[1])));
}

std::string PatternTable::described(std::size_t column, const Cells& row) const {
  return fmt::format("{} ({})", column == kLastColumn ? row.size() : column + 1,
                     quoted_text(cell_at(header_.empty() ? row : header_, column)));
}

bool PatternTable::parse(const TableRow& row, PatternRecord& record) const {
  const Cells cells = cells_of(row.text);
  if (row.line < first_line_ || filled(cells) == 0 || cells == header_) return false;
  record.line = row.line;
  record.text = pattern_in(cell_at(cells, sequences_));
  const bool named = names_ && &cell_at(cells, *names_) != &cell_at(cells, sequences_);
  record.name = named ? cell_at(cells, *names_) : "";
  if (separator_ == 0) check_listed(row);
  if (!record.text.empty()) return true;
  // A row with its sequence in another column must not pass for one that has none.
  for (const std::string& cell : cells) {
    if (weight_of(cell, residues_) < 4 * kShortestRival) continue;
    file_.fail(row.line,
               fmt::format("{} is not in column {}, where the other rows have their patterns",
                           quoted_text(cell), sequences_ + 1));
  }
  return separator_ != ';' || !row.text.starts_with(';');
}

}  // namespace kerrata
