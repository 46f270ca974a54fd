// Shrinks the ranges that the directory gives, where that is cheaper than checking their entries.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "stages/context/context.hpp"
#include "stages/query/suffix_array/piece_search.hpp"

namespace kerrata {

class RangeRefiner {
 public:
  // `search_worth` is the number of entries that cost as much to check as a lone binary search.
  // `context` may be null.
  RangeRefiner(const SuffixArrayView& array, const ContextView* context,
               std::uint64_t search_worth);

  // Replaces each range by parts of it that hold all its hits, in order.
  void refine(std::span<const PieceSearch> searches, std::vector<PieceRange>& ranges);

 private:
  // A binary search for the first suffix that matches the next `length` letters, then for the last.
  struct Bisection {
    PieceRange* range;
    const std::uint64_t* words;
    std::uint32_t offset;
    std::uint32_t length;
    RankRange unknown;
    std::uint64_t matched_end;  // past the last suffix seen to match
    bool seeks_end;
    std::uint64_t position;  // of the middle of `unknown`
  };

  void narrow_by_context(std::span<const PieceSearch> searches, std::span<PieceRange> ranges);
  void narrow_together(std::span<const PieceSearch> searches, std::span<PieceRange> ranges);
  static bool advance(Bisection& bisection, int order, std::uint64_t enough);
  bool worth_splitting(const PieceSearch& search, const PieceRange& range) const;
  void descend(const PieceSearch& search, const PieceRange& root, std::int64_t& searches_left);
  std::int64_t split(const PieceSearch& search, const PieceRange& range);

  SuffixArrayView array_;
  const ContextView* context_;
  std::uint64_t search_worth_;
  std::vector<Bisection> bisections_;
  std::vector<PieceRange> pending_;
  std::vector<PieceRange> refined_;
};

}  // namespace kerrata
