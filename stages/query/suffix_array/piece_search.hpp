// What the phases of a suffix-array search hand to each other.
#pragma once

#include <cstdint>

#include "stages/query/suffix_array/piece_scheme.hpp"
#include "stages/query/task.hpp"
#include "stages/suffix_array/suffix_array.hpp"

namespace kerrata {

// The search for the hits that belong to one piece of one strand.
struct PieceSearch {
  Task* task;
  const Scheme* scheme;
  std::uint32_t piece_number;
  bool reverse;

  const Pattern& pattern() const { return task->patterns[reverse]; }
  const Piece& piece() const { return scheme->pieces[piece_number]; }
};

// Suffixes that may start at the piece. The ranges of one search never overlap.
struct PieceRange {
  RankRange ranks;
  std::uint16_t search;
  std::uint8_t lookup_errors;  // mismatches among the piece's lookup_letters
  std::uint8_t errors;         // mismatches among the first `depth` letters
  std::uint32_t depth;         // letters that the suffixes share
};

}  // namespace kerrata
