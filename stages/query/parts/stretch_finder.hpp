// Finds the windows on one diagonal, and extends each, with no gap, to the stretch of highest
// score.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "stages/query/pattern.hpp"

namespace kerrata {

// So many consecutive bases of a read, with at most so many mismatches, let it align in part.
struct WindowRule {
  std::uint32_t length = 0;  // 0 for no clipping
  int mismatches = 1;
};

// Offsets are in the read's strand that matches.
struct GaplessStretch {
  std::int64_t diagonal;
  std::int32_t begin;
  std::int32_t end;
  std::int32_t pivot;  // starts the longest exact run of its window
  std::int32_t score;
  bool reverse;
};

class StretchFinder {
 public:
  StretchFinder(const TextView& text, WindowRule rule) : text_(text), rule_(rule) {}

  void prefetch(const Pattern& read, std::int64_t diagonal) const {
    text_.prefetch(std::max<std::int64_t>(diagonal, 0));
    text_.prefetch(std::min<std::uint64_t>(diagonal + read.size(), text_.size()));
  }
  // No stretch of the diagonal scores more. It is much quicker than find().
  int upper_bound(const Pattern& read, std::int64_t diagonal) const;
  // Appends the stretches from left to right. Of those that overlap, only the best is kept.
  void find(const Pattern& read, bool reverse, std::int64_t diagonal,
            std::vector<GaplessStretch>& found);

 private:
  // Run r is the matches between breaks_[r] and breaks_[r + 1]; it may be empty.
  std::int32_t start_of(std::size_t run) const { return breaks_[run] + 1; }
  std::int32_t end_of(std::size_t run) const { return breaks_[run + 1]; }
  std::int32_t score_up_to(std::int32_t offset, std::size_t run) const;

  void list_breaks(const Pattern& read, std::int64_t diagonal, std::int32_t begin,
                   std::int32_t end);
  void extend_windows(GaplessStretch like, std::vector<GaplessStretch>& found) const;

  TextView text_;
  WindowRule rule_;
  std::vector<std::int32_t> breaks_;  // the mismatches, between the offsets beside the read's part
  std::size_t runs_ = 0;
};

}  // namespace kerrata
