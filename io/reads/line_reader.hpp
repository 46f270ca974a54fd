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

  // Takes decompressed bytes. Refuses a foreign_format() as not being what is `expected`.
  // If that is empty, any file will do, and its wide blanks stay as they are.
  LineReader(Source source, std::string_view expected);
  // Takes text as it is, in which only LF ends a line.
  explicit LineReader(Source text) : window_(std::move(text)) {}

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
  // Passes blanks and line ends. Returns the next character without consuming it, or kEnd.
  int skip_space();
  // Passes the rest of the line if it starts with one of `marks`, or is what grep, BioMart or DOS
  // put between records; false if it is neither.
  bool skip_comment(std::string_view marks);
  // As skip_space(), and passes such lines too.
  int skip_comments(std::string_view marks);
  // After a FASTA title: passes the words that BioMart writes in place of a missing sequence.
  void skip_placeholder();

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
  // The start of the next line, without blanks and in upper case.
  std::string squeezed_line();
  void skip_line();

  InputWindow window_;
  std::uint64_t line_ = 1;
};

}  // namespace kerrata
