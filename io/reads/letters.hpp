// Checks on the characters of titles, sequences and qualities, and words for what fails them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace kerrata {

enum class Residues : std::uint8_t { kDna, kProtein };

constexpr bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\v' || c == '\f'; }
constexpr char upper_case(char c) { return c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c; }
constexpr bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter_or_digit(char c) { return is_capital(upper_case(c)) || is_digit(c); }
constexpr bool is_quality(char c) { return c >= '!' && c <= '~'; }
inline constexpr std::string_view kIupacCodes = "ACGTNRYSWKMBDHV";

// Whether a capital is in protein's alphabet but is no nucleotide code.
constexpr bool only_in_protein(char letter) {
  return letter == 'E' || letter == 'F' || letter == 'I' || letter == 'J' || letter == 'L' ||
         letter == 'O' || letter == 'P' || letter == 'Q' || letter == 'Z';
}
// About a third of a protein's letters are such.
constexpr bool looks_like_protein(std::uint64_t such, std::uint64_t all) { return such * 8 > all; }

// Whether `word` is one of `words`, which are apart by spaces.
constexpr bool is_among(std::string_view word, std::string_view words) {
  if (word.empty()) return false;
  for (std::size_t at = 0; (at = words.find(word, at)) != words.npos; ++at) {
    const std::size_t end = at + word.size();
    if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' '))
      return true;
  }
  return false;
}

constexpr std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

// A title with no blanks around it, up to its first blank.
inline std::string_view first_word(std::string_view title) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  std::size_t size = 0;
  for (std::uint64_t eight; size + sizeof eight <= title.size(); size += sizeof eight) {
    std::memcpy(&eight, title.data() + size, sizeof eight);
    if ((eight - '!' * kOnes) & ~eight & 0x80 * kOnes) break;  // some byte is below '!'
  }
  while (size < title.size() && (title[size] > ' ' || !is_blank(title[size]))) ++size;
  return title.substr(0, size);
}

// For messages: 'x', or a byte's value in hexadecimal.
std::string quoted_character(char character);
// For messages: the start of `text` in quotes, with bytes that are not printable ASCII as \xHH.
std::string quoted_text(std::string_view text);
// Why a sequence line may not go on with `rest`, whose first character is refused.
std::string sequence_fault(std::string_view rest);

// For a FASTA record with no sequence: whether a word of `least` letters or more after its name is
// one, as when a table has been given a '>' before each row.
bool title_holds_sequence(std::string_view title, Residues residues, std::size_t least);
inline constexpr std::string_view kSequenceInTitle =
    "the sequence is on the title line; in FASTA it starts on the next line";

// The format, among those brought by mistake, of a file that starts with `head`; empty if unknown.
std::string_view foreign_format(std::string_view head);

}  // namespace kerrata
