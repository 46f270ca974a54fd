#include "io/reads/line_reader.hpp"

#include <fmt/core.h>

#include "io/limits.hpp"
#include "io/reads/letters.hpp"

namespace kerrata {
namespace {

Source checked_text(Source source, std::string_view expected) {
  const std::string_view format = expected.empty() ? "" : foreign_format(source->peek(264));
  if (!format.empty()) source->fail(fmt::format("this is {}, not {}", format, expected));
  return as_text(std::move(source));
}

}  // namespace

LineReader::LineReader(Source source, std::string_view expected)
    : window_(checked_text(std::move(source), expected)) {}

std::string LineReader::quoted_line() const {
  return quoted_text(held().substr(0, held().find('\n')));
}

int LineReader::skip_space() {
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  while (!at_end()) {
    const char next = held().front();
    if (next == '\n' || is_blank(next)) {
      consume(1, next == '\n');
    } else if (next == kMark.front() && window_.fill(kMark.size()).starts_with(kMark)) {
      consume(kMark.size(), 0);
    } else {
      return static_cast<unsigned char>(next);
    }
  }
  return kEnd;
}

int LineReader::skip_comments(std::string_view marks) {
  for (;;) {
    const int next = skip_space();
    if (next == kEnd || marks.find(static_cast<char>(next)) == marks.npos) return next;
    while (!next_piece().ends_line) continue;
  }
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
