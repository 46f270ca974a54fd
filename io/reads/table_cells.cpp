#include "io/reads/table_cells.hpp"

#include <algorithm>

namespace kerrata {
namespace {

// Takes a cell in quotes off `row`, up to its closing quote. Inside, a quote is doubled.
std::string take_quoted(std::string_view& row) {
  std::string cell;
  for (row.remove_prefix(1); !row.empty(); row.remove_prefix(1)) {
    if (row[0] == '"') {
      row.remove_prefix(1);
      if (!row.starts_with('"')) break;
    }
    cell += row[0] == '\n' ? ' ' : row[0];
  }
  return cell;
}

// In upper case, and without a plural's S.
Cells words_of(std::string_view title) {
  std::string text;
  for (const char c : title) text += is_letter_or_digit(c) && !is_digit(c) ? upper_case(c) : ' ';
  Cells words = split_cells(text, ' ');
  for (std::string& word : words) {
    if (word.size() > 3 && word.ends_with('S')) word.pop_back();
  }
  return words;
}

bool any_among(const Cells& words, std::string_view known) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_among(word, known); });
}

}  // namespace

Cells split_cells(std::string_view row, char separator) {
  const bool by_blanks = separator == ' ';
  const std::string_view separators = by_blanks ? " \t\v\f" : std::string_view(&separator, 1);
  Cells cells;
  for (bool more = true; more;) {
    while (!row.empty() && is_blank(row[0]) && (by_blanks || row[0] != separator))
      row.remove_prefix(1);
    std::string cell = row.starts_with('"') ? take_quoted(row) : "";
    const std::size_t end = row.find_first_of(separators);
    cell += row.substr(0, end);
    if (!by_blanks || !cell.empty()) cells.emplace_back(trimmed(cell));
    more = end != row.npos;
    row.remove_prefix(more ? end + 1 : 0);
  }
  return cells;
}

// A quote inside a cell, as for inches, opens nothing.
bool ends_in_quotes(std::string_view row) {
  bool open = false;
  for (std::size_t at = 0; (at = row.find('"', at)) != row.npos; ++at) {
    open = !open && (at == 0 || std::string_view("\t,;|\"").find(row[at - 1]) != row.npos);
  }
  return open;
}

std::string pattern_in(std::string_view cell) {
  std::string text(cell);
  std::erase_if(text, is_blank);
  for (const std::string prime : {"'", "\u2019", "\u2032"}) {
    if (text.starts_with('5') && text.starts_with("5" + prime)) {
      text.erase(0, text.find_first_not_of('-', 1 + prime.size()));
    }
    if (text.ends_with(prime) && text.ends_with("3" + prime)) {
      text.resize(text.size() - 1 - prime.size());
      text.resize(text.find_last_not_of('-') + 1);
    }
  }
  return text;
}

CellLook::CellLook(std::string_view cell, Residues residues) {
  const bool dna = residues == Residues::kDna;
  const std::string text = pattern_in(cell);
  const auto allowed = [dna](char c) {
    c = upper_case(c);
    return c == '?' ||
           (dna ? c == 'U' || kIupacCodes.find(c) != kIupacCodes.npos : is_capital(c) || c == '*');
  };
  const auto usual = [dna](char c) {
    return dna ? std::string_view("ACGTUN?").find(upper_case(c)) != std::string_view::npos
               : is_capital(c) || c == '?';
  };
  size = text.size();
  valid = size > 0 && std::ranges::all_of(text, allowed);
  typical = size > 0 && 4 * std::ranges::count_if(text, usual) >= 3 * std::ssize(text);
}

bool in_groups(std::span<const std::string> words, Residues residues) {
  const std::size_t size = words.front().size();
  const auto whole = [&](const std::string& word) { return word.size() == size; };
  const auto valid = [&](const std::string& word) { return CellLook(word, residues).valid; };
  return ((size >= 3 && size <= 5) || size == 10) && words.back().size() <= size &&
         std::all_of(words.begin(), words.end() - 1, whole) && std::ranges::all_of(words, valid);
}

TitleSense sequence_sense(std::string_view title) {
  const Cells words = words_of(title);
  if (words.size() == 1 && is_among(words[0], "SEQUENCE SEQ PATTERN PEPTIDE"))
    return TitleSense::kTheSequence;
  if (any_among(words, "GUIDE SPACER PROTOSPACER SGRNA GRNA CRRNA SHRNA SIRNA") &&
      !any_among(words, "CONTEXT PAM OLIGO")) {
    return TitleSense::kGuide;
  }
  const bool some = any_among(words,
                              "SEQUENCE SEQ PATTERN PEPTIDE EPITOPE PRIMER OLIGO PROBE MOTIF "
                              "BARCODE TARGET TAG QUERY KMER DNA CDNA RNA MRNA");
  return some ? TitleSense::kSomeSequence : TitleSense::kNone;
}

NameSense name_sense(std::string_view title) {
  const Cells words = words_of(title);
  if (words == Cells{"NAME"}) return NameSense::kTheName;
  if (words == Cells{"ID"}) return NameSense::kTheId;
  return any_among(words, "NAME ID UID LABEL") ? NameSense::kSomeName : NameSense::kNone;
}

}  // namespace kerrata
