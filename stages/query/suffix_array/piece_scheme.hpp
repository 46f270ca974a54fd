// How a pattern is cut into pieces for the suffix array.
//
// Each piece has a budget of mismatches, and the budgets plus one each add up to k + 1. A hit
// belongs to the first piece from which it never overspends: over that piece, that and the next,
// and so on to the end, it has fewer mismatches than the sum of their budgets plus one each. Every
// hit has such a piece, so searching from each piece for its own hits finds every hit once.
//
// An array of every s-th position finds a piece only where it begins at one. The first such offset
// in a hit is its phase, from 0 to s - 1. Each phase has a scheme of its own, whose pieces begin at
// that offset and at multiples of s from it, and so finds the hits of that phase alone.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "stages/query/suffix_array/piece_tests.hpp"

namespace kerrata {

struct Piece {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;  // where the next begins; the last ends with the pattern
  int budget = 0;
  int earlier = 0;              // the sum of budget + 1 over the pieces before
  unsigned lookup_letters = 0;  // how many are varied and looked up in the directory
};

struct Scheme {
  std::vector<Piece> pieces;
  double cost = 0;                             // in nanoseconds, for one strand
  mutable std::vector<PieceTests> tests = {};  // by piece, made when it is first searched

  // The piece that holds `offset`, which is not before the first.
  std::size_t piece_at(std::uint32_t offset) const {
    std::size_t piece = 0;
    for (std::size_t i = 1; i < pieces.size(); ++i) piece += pieces[i].begin <= offset;
    return piece;
  }

  // The most mismatches that a hit of piece `first` has from there to the end of piece `last`.
  int allowance(std::size_t first, std::size_t last) const {
    return pieces[last].earlier + pieces[last].budget - pieces[first].earlier;
  }

  // Whether a hit with mismatches at these offsets, k at most, belongs to `piece`. It does if that
  // is the last piece before which the hit has overspent the most.
  bool owns(std::size_t piece, std::span<const std::uint32_t> offsets) const {
    const auto overspent = [&](std::uint32_t end, int earlier) {
      int count = -earlier;
      for (const std::uint32_t offset : offsets) count += offset < end && offset >= pieces[0].begin;
      return count;
    };
    const int own = overspent(pieces[piece].begin, pieces[piece].earlier);
    bool owned = true;
    for (std::size_t other = 0; other < pieces.size(); ++other) {
      if (other != piece)
        owned &= overspent(pieces[other].begin, pieces[other].earlier) + (other > piece) <= own;
    }
    return owned;
  }
};

struct Schemes {
  std::vector<Scheme> phases;  // none for a pass over the text
  double cost = 0;
};

}  // namespace kerrata
