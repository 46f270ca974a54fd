#include "io/reads/pattern_reader.hpp"

#include <fmt/core.h>

#include "io/limits.hpp"
#include "io/reads/letters.hpp"

namespace kerrata {
namespace {

constexpr std::string_view kCommentMarks = "#;";
constexpr std::size_t kMostLineBytes = 4 * kMaxPatternLength;  // a letter may be written \xHH

}  // namespace

PatternReader::PatternReader(Source raw, bool verbatim)
    : lines_(decompressed(std::move(raw)), verbatim ? "" : "FASTA or a list of patterns"),
      verbatim_(verbatim) {}

bool PatternReader::next(PatternRecord& record) {
  record.name.clear();
  record.text.clear();
  if (verbatim_) return next_verbatim(record);
  const int first = lines_.skip_comments(kCommentMarks);
  if (first == LineReader::kEnd) return false;
  record.line = lines_.line();
  if (first == '@') lines_.fail("this is FASTQ; patterns must be FASTA or one a line");
  if (first == '>') {
    if (listed_) lines_.fail("a FASTA title after patterns that have none");
    read_fasta(record);
  } else {
    listed_ = true;
    read_listed(record);
  }
  return true;
}

bool PatternReader::next_verbatim(PatternRecord& record) {
  while (record.text.empty() && !lines_.at_end()) {
    record.line = lines_.line();
    if (!lines_.append_line(record.text, kMostLineBytes)) fail_length(record);
  }
  return !record.text.empty();
}

void PatternReader::read_fasta(PatternRecord& record) {
  lines_.append_title(record.text);
  record.name = first_word(trimmed(record.text));
  record.text.clear();
  std::string text;
  for (int next; (next = lines_.skip_comments(kCommentMarks)) != '>' && next != LineReader::kEnd;) {
    const std::uint64_t line = lines_.line();
    text.clear();
    if (!lines_.append_line(text, kMostLineBytes)) fail_length(record);
    if (text.find('>') != text.npos) source().fail(line, sequence_fault('>'));
    std::erase_if(text, is_blank);
    record.text += text;
    if (record.text.size() > kMaxPatternLength) fail_length(record);
  }
}

void PatternReader::read_listed(PatternRecord& record) {
  if (!lines_.append_line(record.text, kMostLineBytes)) fail_length(record);
  // Joining a name to its peptide would give a valid pattern, and a wrong one.
  if (trimmed(record.text).find('\t') != std::string_view::npos) {
    source().fail(record.line, "more than one column; to give patterns names, use FASTA");
  }
  std::erase_if(record.text, is_blank);
  if (record.text.size() > kMaxPatternLength) fail_length(record);
}

void PatternReader::fail_length(const PatternRecord& record) const {
  source().fail(record.line,
                fmt::format("the pattern is over the limit of {} letters", kMaxPatternLength));
}

}  // namespace kerrata
