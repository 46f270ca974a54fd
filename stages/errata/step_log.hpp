// The steps by which a walk came to each match.
//
// A list also holds entries that the walk reaches another way. Each match therefore names its last
// step, and follows() tells whether those steps are the one way its suffix is to be found.
#pragma once

#include <vector>

#include "stages/errata/tree_layout.hpp"

namespace kerrata {

class StepLog {
 public:
  static constexpr std::uint32_t kNoStep = ~std::uint32_t{0};

  // `mismatches` are the depths, ascending, at which a suffix differs from the query, and
  // letter_at(depth) gives its letters.
  template <class LetterAt>
  bool follows(std::uint32_t last, std::span<const std::uint32_t> mismatches,
               LetterAt letter_at) const {
    for (; last != kNoStep; last = steps_[last].before) {
      const Step& step = steps_[last];
      if (step.mismatch != kWildcard) {
        if (step.mismatch >= mismatches.size()) return false;
        const std::uint32_t depth = mismatches[step.mismatch];
        if (depth < step.begin || depth >= step.end) return false;
      }
      if (step.letter >= 0 && static_cast<int>(letter_at(step.begin)) != step.letter) return false;
    }
    return true;
  }

  std::size_t steps() const { return steps_.size(); }
  // Makes the matches so far invalid.
  void forget_steps() { steps_.clear(); }

 protected:
  static constexpr unsigned kWildcard = 255;

  // The suffix's mismatch of this number, or a wildcard, lies at a depth in [begin, end).
  struct Step {
    std::uint32_t before;
    unsigned mismatch : 8, begin : 8, end : 8;
    unsigned path_start : 8 = 0;
    int letter = -1;                      // the suffix's at `begin`, if the step kept to a path
    const std::uint64_t* path = nullptr;  // if the step entered this path's list
  };

  std::uint32_t add_step(const Step& step) {
    steps_.push_back(step);
    return steps_.size() - 1;
  }

  // Changes a suffix as the list that step `last` led to holds it: where it left each path.
  void change_as_listed(Key& suffix, unsigned length, unsigned bits, std::uint32_t last) const {
    if (last == kNoStep) return;
    const Step& step = steps_[last];
    change_as_listed(suffix, length, bits, step.before);
    if (step.path == nullptr) return;
    const Path path(step.path, step.path_start, bits);
    const unsigned end = std::min(path.end_depth(), length);
    const unsigned depth = path.first_difference(suffix, step.path_start, end);
    if (depth < end) suffix.set_letter(depth, bits, path.letter(depth));
  }

 private:
  std::vector<Step> steps_;
};

}  // namespace kerrata
