#include "io/reads/letters.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace kerrata {

std::string quoted_character(char character) {
  if (character == ' ' || is_quality(character)) return {'\'', character, '\''};
  return fmt::format("byte 0x{:02X}", static_cast<unsigned char>(character));
}

std::string quoted_text(std::string_view text) {
  constexpr std::size_t kMostShown = 60;
  std::string out = "'";
  for (const char c : text.substr(0, kMostShown)) {
    if (c == ' ' || is_quality(c)) {
      out += c;
    } else {
      out += fmt::format("\\x{:02X}", static_cast<unsigned char>(c));
    }
  }
  return out + (text.size() > kMostShown ? "...'" : "'");
}

std::string sequence_fault(std::string_view rest) {
  const char character = rest.front();
  if (character == '>') {
    return "a header is glued to a sequence line (were files with no last newline joined?)";
  }
  const bool colours = rest.size() >= 4 && trimmed(rest).find_first_not_of("01234.") == rest.npos;
  return fmt::format(
      "{}{} in a sequence{}", is_digit(character) ? "the digit " : "", quoted_character(character),
      colours ? "; this looks like SOLiD colour space, which kerrata does not align" : "");
}

bool title_holds_sequence(std::string_view title, Residues residues, std::size_t least) {
  const auto fits = [residues](char c) {
    if (residues == Residues::kProtein) return is_capital(c) || c == '*' || c == '?';
    return kIupacCodes.find(c) != kIupacCodes.npos ||
           std::string_view("Uacgtun?").find(c) != std::string_view::npos;
  };
  constexpr std::string_view kSeparators = " \t,;";
  title = trimmed(title);
  for (std::size_t at = title.find_first_of(kSeparators); at != title.npos;) {
    const std::size_t next = title.find_first_of(kSeparators, at + 1);
    const std::string_view word = title.substr(at + 1, next - at - 1);
    if (word.size() >= least && std::ranges::all_of(word, fits)) return true;
    at = next;
  }
  return false;
}

std::string_view foreign_format(std::string_view head) {
  constexpr std::pair<std::string_view, std::string_view> kSignatures[] = {
      {"BAM\1", "BAM"},
      {"CRAM\2", "CRAM"},
      {"CRAM\3", "CRAM"},
      {"@HD\tVN:", "SAM"},
      {"@SQ\tSN:", "SAM"},
      {"@RG\tID:", "SAM"},
      {"@PG\tID:", "SAM"},
      {"NCBI.sra", "an SRA archive"},
      {"\x43\x27\x41\x1A", "a 2bit file"},
      {"LOCUS   ", "a GenBank file"},
      {"PK\3\4", "a zip archive or an office document"},
      {"\xD0\xCF\x11\xE0", "an office document"},
      {"%PDF-", "a PDF document"},
      {"7z\xBC\xAF", "a 7z archive"},
      {"\x04\x22\x4D\x18", "lz4 data"},
      {"{\\rtf", "an RTF document"},
      {"<!DOCTYPE", "a web page"},
      {"<html", "a web page"}};
  for (const auto& [signature, format] : kSignatures) {
    if (head.starts_with(signature)) return format;
  }
  constexpr std::size_t kTarMagicOffset = 257;
  const bool tar = head.size() > kTarMagicOffset && head[kTarMagicOffset - 1] == '\0' &&
                   head.substr(kTarMagicOffset).starts_with("ustar");
  return tar ? "a tar archive" : "";
}

}  // namespace kerrata
