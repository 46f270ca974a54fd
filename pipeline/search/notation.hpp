// How patterns are written, and how bytes are written in a column of output.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "io/streams/byte_buffer.hpp"
#include "stages/query/pattern.hpp"

namespace kerrata {

// What Pattern::assign() takes.
struct ParsedPattern {
  std::vector<std::uint8_t> codes;
  std::vector<OpenLetter> open;
};

// Reads letters, wildcards, IUPAC codes and escapes. Throws Error with the cause and the position
// in `text`, from 1; the caller says which pattern it was.
void parse_pattern(Alphabet alphabet, std::string_view text, ParsedPattern& out);

// Control bytes and bytes that are no part of valid UTF-8 become \xHH. A backslash is doubled,
// unless `text` is already in this notation or is a name outside the bytes alphabet.
void append_column(std::string_view text, bool double_backslashes, ByteBuffer& out);

}  // namespace kerrata
