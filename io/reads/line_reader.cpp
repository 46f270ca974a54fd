#include "io/reads/line_reader.hpp"

#include <fmt/core.h>

#include "io/limits.hpp"
#include "io/reads/letters.hpp"

namespace kerrata {
namespace {

constexpr char kDosEnd = 0x1A;  // with which `copy a+b c` ends a file

Source checked_text(Source source, std::string_view expected) {
  if (expected.empty()) return as_text(std::move(source));
  const std::string_view format = foreign_format(source->peek(264));
  if (!format.empty()) source->fail(fmt::format("this is {}, not {}", format, expected));
  return with_plain_blanks(as_text(std::move(source)));
}

}  // namespace

LineReader::LineReader(Source source, std::string_view expected)
    : window_(checked_text(std::move(source), expected)) {}

std::string LineReader::quoted_line() const {
  return quoted_text(held().substr(0, held().find('\n')));
}

int LineReader::skip_space() {
  for (; !at_end(); consume(1, held().front() == '\n')) {
    const char next = held().front();
    if (next != '\n' && !is_blank(next)) return static_cast<unsigned char>(next);
  }
  return kEnd;
}

bool LineReader::skip_comment(std::string_view marks) {
  if (at_end()) return false;
  const char next = held().front();
  const bool filler = (next == '-' || next == '[' || next == kDosEnd) &&
                      is_among(squeezed_line(), "-- [SUCCESS] \x1A");
  if (!filler && marks.find(next) == marks.npos) return false;
  skip_line();
  return true;
}

int LineReader::skip_comments(std::string_view marks) {
  for (;;) {
    const int next = skip_space();
    if (!skip_comment(marks)) return next;
  }
}

void LineReader::skip_placeholder() {
  const int next = skip_space();
  if (next != 'S' && next != 's' && next != 'N') return;
  if (is_among(squeezed_line(), "SEQUENCEUNAVAILABLE NOUTRISANNOTATEDFORTHISTRANSCRIPT"))
    skip_line();
}

std::string LineReader::squeezed_line() {
  constexpr std::size_t kMost = 64;
  std::string line;
  for (const char c : window_.fill(kMost).substr(0, kMost)) {
    if (c == '\n') break;
    if (!is_blank(c)) line += upper_case(c);
  }
  return line;
}

void LineReader::skip_line() {
  while (!next_piece().ends_line) continue;
}

LineReader::Piece LineReader::next_piece() {
  const std::string_view text = window_.fill();
  const std::size_t end = text.find('\n');
  if (end == text.npos) {
    consume(text.size(), 0);
    return {text, text.empty()};
  }
  consume(end + 1, 1);
  return {text.substr(0, end), true};
}

bool LineReader::append_line(std::string& out, std::size_t most) {
  for (std::size_t size = 0;;) {
    const Piece piece = next_piece();
    size += piece.text.size();
    if (size > most) return false;
    out += piece.text;
    if (piece.ends_line) return true;
  }
}

void LineReader::append_title(std::string& out) {
  const std::uint64_t line = line_;
  consume(1, 0);
  if (!append_line(out, kMaxTitleBytes))
    source().fail(line, "the title line is over the limit of 1 MB");
}

}  // namespace kerrata
