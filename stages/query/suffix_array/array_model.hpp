// What a search of the suffix array is expected to cost, in nanoseconds.
#pragma once

#include <array>

#include "io/limits.hpp"
#include "stages/query/pattern.hpp"
#include "stages/query/suffix_array/piece_scheme.hpp"
#include "stages/suffix_array/suffix_array.hpp"

namespace kerrata {

struct SuffixArrayModel {
  SuffixArrayModel(const SuffixArrayView& array, unsigned context_bits);

  TextView text;
  unsigned sampling;
  double entries;
  unsigned directory_letters;
  unsigned context_letters;           // on each side; 0 with no context stage
  std::vector<std::uint8_t> letters;  // the codes that the text may have
  double agreement = 0;               // the chance that two letters of the text are equal
  double lookup;                      // in the directory
  double visit;                       // to a range that is not empty
  double candidate;                   // checked against the text
  // [n][e] is the chance that at most e of n letters differ.
  std::array<std::array<double, kMaxMismatches + 1>, 33> within{};
};

// The costs of the pieces that begin at one offset of a pattern.
class PieceCosts {
 public:
  static constexpr int kMostBudget = 7;  // that is modelled

  PieceCosts(const SuffixArrayModel& model, const Pattern& pattern, int most, std::uint32_t begin);

  // Also sets the piece's lookup_letters.
  double cheapest(Piece& piece) const;

 private:
  static constexpr unsigned kModelledLetters = 32;  // of a piece; more select no better

  // The variants of the piece's first letters, by their number of mismatches.
  struct Variants {
    std::array<double, kMostBudget + 1> strings{};
    std::array<double, kMostBudget + 1> share{};  // of the text's suffixes
    unsigned plain_letters = 0;
  };

  double cost(const Piece& piece, unsigned letters) const;
  double range_cost(const Piece& piece, unsigned letters, int errors, double size) const;
  double entry_cost(const Piece& piece, int errors) const;
  double repeat_cost(const Piece& piece, unsigned letters) const;

  const SuffixArrayModel& model_;
  std::uint32_t pattern_size_;
  int most_;
  std::array<Variants, kModelledLetters + 1> first_;  // by the number of letters
};

}  // namespace kerrata
