#include "io/reads/reference_reader.hpp"

#include <fmt/core.h>

#include <array>

#include "io/limits.hpp"
#include "io/reads/letters.hpp"
#include "io/reads/line_reader.hpp"

namespace kerrata {
namespace {

enum class Kind : std::uint8_t { kRefused, kBlank, kLetter, kProteinOnly };
using Kinds = std::array<Kind, 256>;

Kinds kinds_for(Residues residues) {
  const bool dna = residues == Residues::kDna;
  Kinds kinds{};
  for (int byte = 0; byte < 128; ++byte) {
    const char c = upper_case(static_cast<char>(byte));
    if (is_blank(c)) kinds[byte] = Kind::kBlank;
    if (is_capital(c) || c == '*' || (dna && (c == '-' || c == '.'))) kinds[byte] = Kind::kLetter;
    if (dna && is_capital(c) && c != 'U' && c != 'X' && kIupacCodes.find(c) == kIupacCodes.npos) {
      kinds[byte] = Kind::kProteinOnly;
    }
  }
  return kinds;
}

struct Tally {
  // About a third of a protein's letters are no IUPAC code. A stray one in dna is just a gap.
  bool looks_like_protein() const { return protein_only >= 2 && protein_only * 8 > letters; }

  std::uint64_t letters = 0;
  std::uint64_t protein_only = 0;
};

constexpr std::string_view kProteinFault =
    "this is protein or other text, not dna; for protein give --alphabet protein";

}  // namespace

struct ReferenceReader::State {
  State(Source raw, Residues residues)
      : lines(decompressed(std::move(raw)), "FASTA"), kinds(kinds_for(residues)) {}

  // False at a title or the end of the file.
  bool more_letters() {
    if (inside_line) return true;
    const int next = lines.skip_comments(";");
    return next != '>' && next != LineReader::kEnd;
  }

  void append_piece() {
    const std::uint64_t line = lines.line();
    const LineReader::Piece piece = lines.next_piece();
    inside_line = !piece.ends_line;
    const std::size_t begin = letters.size();
    letters += piece.text;
    if (!tidy_plain_bases(letters.data() + begin, piece.text.size())) tidy(begin, line);
    in_line.letters += letters.size() - begin;
    if (inside_line) return;
    if (in_line.looks_like_protein()) lines.source().fail(line, kProteinFault);
    in_contig.protein_only += std::exchange(in_line, {}).protein_only;
  }

  void tidy(std::size_t begin, std::uint64_t line) {
    char* out = letters.data() + begin;
    std::uint64_t strangers = 0;
    for (const char c : std::string_view(letters).substr(begin)) {
      const Kind kind = kinds[static_cast<unsigned char>(c)];
      if (kind == Kind::kRefused) lines.source().fail(line, sequence_fault(c));
      if (kind != Kind::kBlank) *out++ = upper_case(c);
      strangers += kind == Kind::kProteinOnly;
    }
    letters.resize(out - letters.data());
    in_line.protein_only += strangers;
  }

  LineReader lines;
  Kinds kinds;
  std::string name;
  std::string letters;
  std::uint64_t title_line = 0;
  Tally in_line;
  Tally in_contig;
  bool inside_line = false;
};

ReferenceReader::ReferenceReader(const std::filesystem::path& path, Residues residues)
    : ReferenceReader(open_raw(path), residues) {}

ReferenceReader::ReferenceReader(Source raw, Residues residues)
    : state_(std::make_unique<State>(std::move(raw), residues)) {}

ReferenceReader::~ReferenceReader() = default;

bool ReferenceReader::next_contig() {
  State& state = *state_;
  while (state.title_line != 0 && !next_letters().empty()) continue;
  const int next = state.lines.skip_comments(";");
  if (next == LineReader::kEnd) return false;
  if (next == '@') state.lines.fail("this is FASTQ; a reference must be FASTA");
  if (next != '>') {
    state.lines.fail(fmt::format("not FASTA: expected a title that starts with '>', found {}",
                                 state.lines.quoted_line()));
  }
  state.title_line = state.lines.line();
  state.in_contig = {};
  std::string title;
  state.lines.append_title(title);
  state.name = first_word(trimmed(title));
  const ByteSource& source = state.lines.source();
  if (state.name.empty()) source.fail(state.title_line, "the title has no name");
  if (title.find('\0') != title.npos) source.fail(state.title_line, "byte 0x00 in a title");
  return true;
}

const std::string& ReferenceReader::name() const { return state_->name; }

std::string ReferenceReader::where() const {
  return fmt::format("{}: line {}", state_->lines.source().name(), state_->title_line);
}

std::string_view ReferenceReader::next_letters() {
  State& state = *state_;
  state.letters.clear();
  while (state.letters.size() < InputWindow::kBytes && state.more_letters()) state.append_piece();
  state.in_contig.letters += state.letters.size();
  const ByteSource& source = state.lines.source();
  if (state.in_contig.letters > kMaxContigLength) {
    source.fail(state.title_line, fmt::format("contig {} is over the limit of {} letters",
                                              quoted_text(state.name), kMaxContigLength));
  }
  if (state.in_contig.looks_like_protein()) source.fail(state.title_line, kProteinFault);
  return state.letters;
}

}  // namespace kerrata
