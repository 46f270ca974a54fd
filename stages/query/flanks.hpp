// The motifs that must stand beside a hit, with no difference and on its own strand: a guide's PAM.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "stages/query/pattern.hpp"

namespace kerrata {

class Flanks {
 public:
  // Either may be empty. Both are dna.
  Flanks(const TextView& text, const Pattern& before, const Pattern& after)
      : text_(text), left_{before, {}}, right_{after, {}} {
    left_[1].assign_reverse_complement(after);
    right_[1].assign_reverse_complement(before);
  }

  // The letters that they add on each side of a hit, as the text runs.
  std::uint32_t on_left(bool reverse) const { return left_[reverse].size(); }
  std::uint32_t on_right(bool reverse) const { return right_[reverse].size(); }

  // Whether a hit within `segment` may begin, or end, there.
  bool may_begin(std::uint64_t begin, bool reverse, Segment segment) const {
    return begin >= segment.begin + on_left(reverse) &&
           stands_at(left_[reverse], begin - on_left(reverse));
  }
  bool may_end(std::uint64_t end, bool reverse, Segment segment) const {
    return end + on_right(reverse) <= segment.end && stands_at(right_[reverse], end);
  }

 private:
  bool stands_at(const Pattern& motif, std::uint64_t position) const {
    return motif.plain_mismatches(text_, position, 0) == 0 &&
           std::ranges::all_of(motif.open_letters(), [&](OpenLetter open) {
             return open.matches(text_.letter(position + open.offset));
           });
  }

  TextView text_;
  std::array<Pattern, 2> left_;  // by the hit's strand
  std::array<Pattern, 2> right_;
};

}  // namespace kerrata
