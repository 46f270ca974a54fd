#include "io/reads/reference_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/reads/quick_looks.hpp"

namespace kerrata {

ReferenceReader::ReferenceReader(Source raw, Residues residues, Names names)
    : lines_(decompressed(std::move(raw)), "FASTA"), residues_(residues), names_(names) {}

bool ReferenceReader::next_contig() {
  while (title_line_ != 0 && !next_letters().empty()) continue;
  const int next = lines_.skip_comments(";");
  if (next == LineReader::kEnd) return false;
  if (next == '@') lines_.fail("this is FASTQ; a reference must be FASTA");
  if (next != '>') {
    lines_.fail("not FASTA: expected a title that starts with '>', found " + lines_.quoted_line());
  }
  title_line_ = lines_.line();
  in_contig_ = {};
  title_.clear();
  lines_.append_title(title_);
  title_.erase(title_.begin(), std::ranges::find_if_not(title_, is_blank));
  name_ = first_word(title_);
  if (name_.empty() && names_ == Names::kRequired) {
    source().fail(title_line_, "the title has no name");
  }
  if (title_.find('\0') != title_.npos) source().fail(title_line_, "byte 0x00 in a title");
  lines_.skip_placeholder();
  if (!more_letters() && title_holds_sequence(title_, residues_, 10)) {
    source().fail(title_line_, kSequenceInTitle);
  }
  return true;
}

std::string ReferenceReader::where() const {
  return fmt::format("{}: line {}", source().name(), title_line_);
}

std::string_view ReferenceReader::next_letters() {
  letters_.clear();
  while (letters_.size() < InputWindow::kBytes && more_letters()) append_piece();
  in_contig_.letters += letters_.size();
  refuse_protein(in_contig_, title_line_);
  return letters_;
}

// False at a title or the end of the file.
bool ReferenceReader::more_letters() {
  if (inside_line_) return true;
  const int next = lines_.skip_comments(";");
  return next != '>' && next != LineReader::kEnd;
}

void ReferenceReader::append_piece() {
  const std::uint64_t line = lines_.line();
  const LineReader::Piece piece = lines_.next_piece();
  inside_line_ = !piece.ends_line;
  const std::size_t begin = letters_.size();
  letters_ += piece.text;
  if (!tidy_plain_bases(letters_.data() + begin, piece.text.size())) tidy(begin, line);
  in_line_.letters += letters_.size() - begin;
  if (inside_line_) return;
  refuse_protein(in_line_, line);
  in_contig_.protein_only += std::exchange(in_line_, {}).protein_only;
}

void ReferenceReader::tidy(std::size_t begin, std::uint64_t line) {
  char* out = letters_.data() + begin;
  for (const char& c : std::string_view(letters_).substr(begin)) {
    const char letter = upper_case(c);
    if (is_capital(letter) || c == '*' || c == '-' || c == '.') {
      *out++ = letter;
      in_line_.protein_only += residues_ == Residues::kDna && only_in_protein(letter);
    } else if (!is_blank(c)) {
      source().fail(line, sequence_fault({&c, letters_.data() + letters_.size()}));
    }
  }
  letters_.resize(out - letters_.data());
}

// One stray letter in dna is just a gap.
void ReferenceReader::refuse_protein(Census census, std::uint64_t line) const {
  if (census.protein_only < 2 || !looks_like_protein(census.protein_only, census.letters)) return;
  source().fail(line,
                "this is protein or other text, not dna; for protein give --alphabet protein");
}

}  // namespace kerrata
