// What leaves the selector.
#pragma once

#include <array>
#include <cstdint>

#include "io/alignments/cigar.hpp"
#include "stages/query/hit.hpp"

namespace kerrata {

struct Alignment {
  static constexpr int kMatchScore = 1;
  static constexpr int kMismatchScore = -4;

  std::uint64_t begin = 0;  // in the whole text
  std::uint64_t end = 0;
  bool reverse = false;
  int differences = 0;
  int score = 0;
  Cigar cigar;

  // Becomes the hit of a pattern of `length` letters, whose CIGAR is `whole`.
  void assign(Hit hit, std::uint32_t length, const Cigar& whole) {
    begin = hit.position();
    end = begin + length;
    reverse = hit.reverse();
    differences = hit.mismatches();
    score = (static_cast<int>(length) - differences) * kMatchScore + differences * kMismatchScore;
    if (cigar != whole) cigar = whole;
  }
};

using AlignmentPair = std::array<Alignment, 2>;

}  // namespace kerrata
