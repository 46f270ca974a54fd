// Lines of any length in bounded memory, for the FASTA, FASTQ and pattern readers.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/streams/input_window.hpp"

namespace kerrata {

class LineReader {
 public:
  static constexpr int kEnd = -1;

  // Takes decompressed bytes. Refuses a foreign_format() as not being what is `expected`, if given.
  LineReader(Source source, std::string_view expected);

  const ByteSource& source() const { return window_.source(); }
  // The line of the next character, from 1.
  std::uint64_t line() const { return line_; }
  [[noreturn]] void fail(std::string_view cause) const { source().fail(line_, cause); }
  // The start of what is left of the line, for messages.
  std::string quoted_line() const;

  // For callers that cut whole lines themselves.
  std::string_view held() const { return window_.held(); }
  void consume(std::size_t bytes, unsigned lines) {
    window_.consume(bytes);
    line_ += lines;
  }

  bool at_end() { return window_.fill().empty(); }
  // Passes blanks, line ends, and the byte-order marks that joined files leave. Returns the next
  // character without consuming it, or kEnd.
  int skip_space();
  // The same, and passes lines that start with one of `marks`.
  int skip_comments(std::string_view marks);

  struct Piece {
    std::string_view text;  // valid until the next call
    bool ends_line;
  };
  // Consumes as much of the current line as the window holds, and its line end if that is there.
  Piece next_piece();

  // Appends the rest of the line; false, with the line unfinished, if it is over `most` bytes.
  bool append_line(std::string& out, std::size_t most);
  // Appends the rest of the line but for its first character, the title's mark.
  void append_title(std::string& out);

 private:
  InputWindow window_;
  std::uint64_t line_ = 1;
};

}  // namespace kerrata
