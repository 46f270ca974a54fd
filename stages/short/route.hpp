// Which lists a pattern visits, and what that should cost.
#pragma once

#include <cstdint>
#include <vector>

#include "stages/short/layout.hpp"

namespace kerrata {

// One piece's search in one list (Fact 4.1). The text's side makes the list's changes, and the
// pattern's side up to `changes` more, all after the pivot.
struct Walk {
  unsigned list;
  unsigned piece;
  unsigned letters;  // of the piece
  unsigned depth;    // the letters looked up in the directory
  unsigned changes;
  // The pattern's first change is at an offset in this closed range; `letters` stands for none.
  unsigned first_least;
  unsigned first_most;
  unsigned scan_size;  // ranges up to this size are compared in full
};

struct Route {
  Route() = default;
  // For patterns of `length`, at least short.shortest, on one strand.
  Route(const ShortLayout& layout, std::uint64_t length, unsigned mismatches);

  // The mismatches allowed in each piece that is searched. Every match keeps within one of them,
  // and belongs to the first such piece.
  std::vector<unsigned> budgets;
  std::vector<Walk> walks;

  // Expected, for a text with no large repeats.
  double entries = 0;
  double nanoseconds = 0;
};

}  // namespace kerrata
