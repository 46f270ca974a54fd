// The cells of a table of patterns, and what each looks like.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/reads/letters.hpp"

namespace kerrata {

using Cells = std::vector<std::string>;

// Splits as a spreadsheet does, and trims each cell. A `separator` of ' ' stands for runs of
// blanks.
Cells split_cells(std::string_view row, char separator);
// Whether the row ends inside a quoted cell, and so goes on in the next line.
bool ends_in_quotes(std::string_view row);

// The pattern in a cell: without blanks, or the 5'- and -3' of an order form.
std::string pattern_in(std::string_view cell);

struct CellLook {
  CellLook(std::string_view cell, Residues residues);

  std::size_t size;  // of the pattern in it
  bool valid;        // it is not empty, and could be searched
  // Three quarters are bases, N or ? in dna, and capitals in protein. Many a name is valid, as BRCA
  // is in both alphabets; a mistyped sequence is typical.
  bool typical;
};

// Whether words are one sequence written in groups, as codons are.
bool in_groups(std::span<const std::string> words, Residues residues);

// What a cell says as the title of a column, from the least sure.
enum class TitleSense : std::uint8_t { kNone, kSomeSequence, kGuide, kTheSequence };
TitleSense sequence_sense(std::string_view title);
enum class NameSense : std::uint8_t { kNone, kSomeName, kTheId, kTheName };
NameSense name_sense(std::string_view title);

}  // namespace kerrata
