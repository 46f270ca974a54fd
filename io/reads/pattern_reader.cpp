#include "io/reads/pattern_reader.hpp"

#include <fmt/core.h>

#include "io/limits.hpp"

namespace kerrata {
namespace {

constexpr std::string_view kCommentMarks = "#;";
constexpr std::size_t kMostLineBytes = 4 * kMaxPatternLength;  // a letter may be written \xHH

}  // namespace

PatternReader::PatternReader(Source raw, std::optional<Residues> residues)
    : lines_(decompressed(std::move(raw)),
             residues ? "FASTA, or a list or table of patterns as text" : ""),
      residues_(residues) {}

bool PatternReader::next(PatternRecord& record) {
  record.name.clear();
  record.text.clear();
  if (!residues_) return next_verbatim(record);
  if (!std::exchange(started_, true)) start();
  if (!(table_ ? next_in_table(record) : next_fasta(record))) return false;
  if (record.text.size() > kMaxPatternLength) fail_length(record.line);
  note_name(record);
  return true;
}

// Reads the rows that show a table's layout. FASTA has only comments before its first title.
void PatternReader::start() {
  constexpr std::size_t kRows = 500;
  std::size_t bytes = 0;
  bool only_comments = true;
  for (TableRow row; first_rows_.size() < kRows && bytes < kMaxPatternLength && read_row(row);) {
    if (only_comments && trimmed(row.text).starts_with('@')) {
      source().fail(row.line, "this is FASTQ; patterns must be FASTA, a list or a table");
    }
    only_comments &= trimmed(row.text).starts_with(';');
    bytes += row.text.size();
    first_rows_.push_back(row);
  }
  if (first_rows_.empty() || (only_comments && lines_.held().starts_with('>'))) return;
  table_.emplace(first_rows_, *residues_, source());
}

// False at a FASTA title too. Tabs before a row stand for empty cells, and so are kept.
bool PatternReader::read_row(TableRow& row) {
  while (!lines_.at_end()) {
    row.line = lines_.line();
    row.text.clear();
    for (; !lines_.at_end() && is_blank(lines_.held()[0]); lines_.consume(1, 0)) {
      if (row.text.size() < kMaxTitleBytes) row.text += lines_.held()[0];
    }
    if (lines_.held().starts_with('>')) return false;
    if (lines_.skip_comment("#")) continue;
    for (bool more = true; more;) {
      if (row.text.size() > kMostLineBytes || !lines_.append_line(row.text, kMostLineBytes))
        fail_length(row.line);
      more = !trimmed(row.text).starts_with(';') && ends_in_quotes(row.text);
      if (more && lines_.at_end()) source().fail(row.line, "a quote is opened and never closed");
      if (more) row.text += '\n';
    }
    if (row.text.find_first_not_of(" \t\v\f,;") != row.text.npos && !row.text.starts_with("sep="))
      return true;
  }
  return false;
}

bool PatternReader::next_in_table(PatternRecord& record) {
  while (rows_taken_ < first_rows_.size()) {
    if (table_->parse(first_rows_[rows_taken_++], record)) return true;
  }
  for (TableRow row; read_row(row);) {
    if (table_->parse(row, record)) return true;
  }
  if (!lines_.at_end()) lines_.fail("a FASTA title after patterns that have none");
  return false;
}

bool PatternReader::next_verbatim(PatternRecord& record) {
  while (record.text.empty() && !lines_.at_end()) {
    record.line = lines_.line();
    if (!lines_.append_line(record.text, kMostLineBytes)) fail_length(record.line);
  }
  return !record.text.empty();
}

bool PatternReader::next_fasta(PatternRecord& record) {
  if (lines_.at_end()) return false;
  record.line = lines_.line();
  std::string title;
  lines_.append_title(title);
  lines_.skip_placeholder();
  record.name = first_word(trimmed(title));
  std::string text;
  for (int next; (next = lines_.skip_comments(kCommentMarks)) != '>' && next != LineReader::kEnd;) {
    const std::uint64_t line = lines_.line();
    text.clear();
    if (!lines_.append_line(text, kMostLineBytes)) fail_length(record.line);
    if (text.find('>') != text.npos) source().fail(line, sequence_fault(">"));
    record.text += pattern_in(text);
    if (record.text.size() > kMaxPatternLength) fail_length(record.line);
  }
  if (record.text.empty() && title_holds_sequence(title, *residues_, 6))
    source().fail(record.line, kSequenceInTitle);
  return true;
}

void PatternReader::note_name(const PatternRecord& record) {
  constexpr std::size_t kMostNames = 1 << 20;  // later ones are compared with these, but not kept
  if (record.name.empty() || name_repeated_) return;
  const std::size_t hash = std::hash<std::string>()(record.name);
  name_repeated_ = name_hashes_.size() < kMostNames ? !name_hashes_.insert(hash).second
                                                    : name_hashes_.contains(hash);
  if (!name_repeated_) return;
  source().warn(
      fmt::format("line {}: duplicate name {}; all patterns are searched, but those that share a "
                  "name cannot be told apart",
                  record.line, quoted_text(record.name)));
}

void PatternReader::fail_length(std::uint64_t line) const {
  source().fail(line,
                fmt::format("the pattern is over the limit of {} letters", kMaxPatternLength));
}

}  // namespace kerrata
