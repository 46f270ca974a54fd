// What leaves the selector.
#pragma once

#include <array>
#include <cstdint>

#include "io/alignments/cigar.hpp"
#include "stages/query/hit.hpp"

namespace kerrata {

// A gap of n letters scores kGapScore - n.
inline constexpr int kMatchScore = 1;
inline constexpr int kMismatchScore = -4;
inline constexpr int kGapScore = -6;
inline constexpr int kMismatchLoss = kMatchScore - kMismatchScore;

struct Alignment {
  std::uint64_t begin = 0;  // in the whole text
  std::uint64_t end = 0;
  bool reverse = false;
  int differences = 0;  // letters changed, inserted or deleted
  int gaps = 0;
  int score = 0;
  Cigar cigar;

  // Becomes the gapless hit of a pattern of `length` letters.
  void assign(Hit hit, std::uint32_t length) {
    begin = hit.position();
    end = begin + length;
    reverse = hit.reverse();
    differences = hit.mismatches();
    gaps = 0;
    score = static_cast<int>(length) * kMatchScore - differences * kMismatchLoss;
    if (cigar.is_plain() && cigar.reference_length() == length) return;
    cigar.clear();
    cigar.append(Cigar::kMatch, length);
  }
  // Works out `end`, `gaps` and `score` from the rest.
  void complete();

  // Whether both pair some letter of the pattern with the same letter of the text.
  bool shares_a_pair(const Alignment& other) const;
};

using AlignmentPair = std::array<Alignment, 2>;

}  // namespace kerrata
