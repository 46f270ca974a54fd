// What an entry of a piece's range must pass to become a candidate: first on its context, and then
// on two words of the text. Only the letters depend on the pattern; the rest serves every pattern
// that has the scheme.
#pragma once

#include <cstdint>
#include <span>

#include "stages/context/context.hpp"

namespace kerrata {

class Pattern;
struct Scheme;

// Letters of the pattern, away from the piece if it is long.
struct Sieve {
  static constexpr unsigned kWords = 2;

  std::uint64_t words[kWords];
  std::uint64_t marks[kWords];
  // A piece owns only hits with `fewest` mismatches before it, at the letters marked `earlier`.
  std::uint64_t earlier[kWords];
  std::uint64_t shift;  // from the piece's position to the words', modulo 2^64
  int fewest;
  int most;
};

struct PieceTests {
  Sieve sieve;
  ContextFilter filter;
};

// All but the letters, for a search of `most` mismatches.
PieceTests make_piece_tests(const Pattern& pattern, const Scheme& scheme, std::size_t piece,
                            int most, unsigned directory_letters, unsigned context_bits);

// A queued entry is the number of its tests above a rank, or a position, of this many bits.
inline constexpr unsigned kQueuedRankBits = 48;
inline constexpr std::size_t kMostQueued = 1024;

// Keeps the entries that pass their sieves, each with its position in place of its rank, and
// returns how many. `words` of each sieve are compared.
std::size_t sift(const SuffixArrayView& array, const PieceTests* tests, unsigned words,
                 std::span<std::uint64_t> queued);

}  // namespace kerrata
