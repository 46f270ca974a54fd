// Finds where one pattern differs from many places in the text.
//
// It compares words, unless the index has the lce stage and the pattern is long. Then it cuts the
// pattern into stretches that occur in the text and jumps from mismatch to mismatch (Lemma 3.3), at
// a cost that depends on their number and not on the pattern's length.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "stages/lce/lce.hpp"
#include "stages/query/pattern.hpp"
#include "stages/query/switches.hpp"
#include "stages/suffix_array/suffix_array.hpp"

namespace kerrata {

class MismatchFinder {
 public:
  MismatchFinder(const StageSet& stages, const Switches& switches);

  // Whether a pattern this long might be worth jumps. If not, use Pattern's own functions.
  bool may_jump(std::uint32_t length, int most) const { return lce_ && worth_jumps(length, most); }

  // Turns to a pattern, which must not change while find() is used.
  void reset(const Pattern& pattern, int most);
  // As Pattern::plain_mismatch_offsets().
  int find(std::uint64_t position, std::uint32_t* offsets);

  // Extension queries so far.
  std::uint64_t jumps() const { return jumps_; }

 private:
  // Pattern letters [begin, end) equal the text from `source`, or are compared one by one if that
  // is kNowhere.
  struct Stretch {
    std::uint32_t begin;
    std::uint32_t end;
    std::uint64_t source;
  };
  enum class State { kComparing, kWaiting, kJumping };
  static constexpr std::uint64_t kNowhere = ~std::uint64_t{0};

  bool worth_jumps(std::uint32_t length, int most) const;
  double jumping_words(std::size_t changes) const;
  Stretch longest_stretch(std::uint32_t begin) const;
  bool cut();
  int jump(std::uint64_t position, std::uint32_t* offsets);

  TextView text_;
  std::optional<SuffixArrayView> array_;  // with lce_ alone
  std::optional<LceView> lce_;
  bool forced_;
  const Pattern* pattern_ = nullptr;
  int most_ = 0;
  State state_ = State::kComparing;
  double words_until_cut_ = 0;
  std::vector<Stretch> stretches_;
  std::uint64_t jumps_ = 0;
};

}  // namespace kerrata
