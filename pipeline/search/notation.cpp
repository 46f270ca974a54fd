#include "pipeline/search/notation.hpp"

#include <fmt/core.h>

#include <charconv>

#include "io/error.hpp"
#include "io/limits.hpp"
#include "io/reads/letters.hpp"

namespace kerrata {
namespace {

// The codes that an open letter matches; 0 for any other character.
std::uint32_t open_codes(Alphabet alphabet, char character) {
  constexpr std::string_view kCodeOfSet = "?ACMGRSVTWYHKDB";  // A is bit 0, and T bit 3
  const char upper = upper_case(character);
  if (upper == '?' || (alphabet == Alphabet::kProtein && upper == 'X')) return OpenLetter::kAny;
  if (alphabet != Alphabet::kDna || encode(alphabet, upper) >= 0) return 0;
  if (upper == 'N') return OpenLetter::kAny;
  const std::size_t set = kCodeOfSet.find(upper);
  return set == kCodeOfSet.npos ? 0 : set;
}

// Moves `at` from a backslash to the last character of its escape.
std::uint8_t read_escape(std::string_view text, std::size_t& at) {
  const std::string_view rest = text.substr(at + 1, 3);
  if (rest.starts_with('\\') || rest.starts_with('?')) return text[++at];
  std::uint8_t byte = 0;
  if (rest.size() != 3 || rest[0] != 'x' ||
      std::from_chars(&rest[1], rest.data() + 3, byte, 16).ptr != rest.data() + 3) {
    throw Error(
        fmt::format(R"(the backslash at position {} starts none of \\, \? and \xHH)", at + 1));
  }
  at += 3;
  return byte;
}

// The size of the UTF-8 character above the C1 controls that starts `text`, or 0.
std::size_t wide_character_bytes(std::string_view text) {
  constexpr std::uint32_t kLeastPoint[] = {0, 0, 0xA0, 0x800, 0x10000};
  const std::size_t size = std::countl_one(static_cast<unsigned char>(text[0]));
  if (size < 2 || size > 4 || size > text.size()) return 0;
  std::uint32_t point = text[0] & 0x7F >> size;
  for (const char c : text.substr(1, size - 1)) {
    if ((c & 0xC0) != 0x80) return 0;
    point = point << 6 | (c & 0x3F);
  }
  const bool surrogate = point >= 0xD800 && point <= 0xDFFF;
  return point >= kLeastPoint[size] && point <= 0x10FFFF && !surrogate ? size : 0;
}

}  // namespace

void parse_pattern(Alphabet alphabet, std::string_view text, ParsedPattern& out) {
  out.codes.clear();
  out.open.clear();
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (out.codes.size() == kMaxPatternLength) {
      throw Error(fmt::format("over the limit of {} letters", kMaxPatternLength));
    }
    if (const std::uint32_t codes = open_codes(alphabet, text[at]); codes != 0) {
      out.open.push_back({static_cast<std::uint32_t>(out.codes.size()), codes});
      out.codes.push_back(0);
    } else if (alphabet == Alphabet::kBytes && text[at] == '\\') {
      out.codes.push_back(read_escape(text, at));
    } else if (const int code = encode(alphabet, text[at]); code >= 0) {
      out.codes.push_back(code);
    } else {
      throw Error(fmt::format("{} at position {} is outside the {} alphabet",
                              quoted_character(text[at]), at + 1,
                              alphabet == Alphabet::kDna ? "dna" : "protein"));
    }
  }
}

void append_column(std::string_view text, bool double_backslashes, ByteBuffer& out) {
  char* end = out.room_for(4 * text.size());
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c >= ' ' && c <= '~') {
      if (c == '\\' && double_backslashes) *end++ = c;
      *end++ = c;
    } else if (const std::size_t size = wide_character_bytes(text.substr(at)); size > 0) {
      end += text.copy(end, size, at);
      at += size - 1;
    } else {
      constexpr std::string_view kHex = "0123456789ABCDEF";
      for (const char part : {'\\', 'x', kHex[c >> 4 & 15], kHex[c & 15]}) *end++ = part;
    }
  }
  out.end_at(end);
}

}  // namespace kerrata
