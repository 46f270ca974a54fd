#include "stages/query/mismatch_finder.hpp"

#include <algorithm>

#include "stages/costs.hpp"
#include "stages/suffix_array/padded_text.hpp"

namespace kerrata {

MismatchFinder::MismatchFinder(const StageSet& stages, const Switches& switches)
    : text_(stages["text"]), forced_(switches.kangaroo == Use::kAlways) {
  if (!stages.has("lce") || switches.kangaroo == Use::kNever) return;
  array_.emplace(stages);
  lce_.emplace(stages);
}

double MismatchFinder::jumping_words(std::size_t changes) const {
  return (changes + 1) * (costs::kJumpWords + lce_->reach() * text_.bits() / 64.0);
}

bool MismatchFinder::worth_jumps(std::uint32_t length, int most) const {
  return forced_ || length * text_.bits() / 64.0 > jumping_words(most);
}

void MismatchFinder::reset(const Pattern& pattern, int most) {
  pattern_ = &pattern;
  most_ = most;
  const std::size_t changes = most + pattern.open_letters().size();
  state_ =
      may_jump(pattern.size(), static_cast<int>(changes)) ? State::kWaiting : State::kComparing;
  if (state_ == State::kComparing) return;
  // Cut once comparing has cost as much as the cut will, which is at worst twice the best choice.
  words_until_cut_ = forced_ ? 0
                             : (changes + 1) * array_->sampling() * costs::kStretchWords +
                                   pattern.size() * pattern.bits() / 32.0;
}

int MismatchFinder::find(std::uint64_t position, std::uint32_t* offsets) {
  if (state_ == State::kWaiting && words_until_cut_ <= 0) {
    state_ = cut() ? State::kJumping : State::kComparing;
  }
  if (state_ == State::kJumping) return jump(position, offsets);
  const int count = pattern_->plain_mismatch_offsets(text_, position, most_, offsets);
  const double words =
      (count > most_ ? offsets[most_] : pattern_->size()) * pattern_->bits() / 64.0;
  words_until_cut_ -= words;
  return count;
}

// The suffix that shares most with a string is next to where the string would be sorted.
MismatchFinder::Stretch MismatchFinder::longest_stretch(std::uint32_t begin) const {
  const TextView& text = text_;
  const std::uint64_t length = pattern_->size() - begin;
  Stretch best{begin, begin, kNowhere};
  std::uint64_t shared_below = 0;
  std::uint64_t shared_above = 0;
  for (RankRange range{0, array_->size()}; range.size() > 0 && best.end < pattern_->size();) {
    const std::uint64_t middle = range.begin + range.size() / 2;
    const std::uint64_t source = (*array_)[middle];
    const std::uint64_t limit = std::min(length, text.size() - source);
    const std::uint64_t known = std::min({shared_below, shared_above, limit});
    const std::uint64_t shared =
        known + shared_letters(text, source + known, limit - known,
                               [&](std::uint64_t i) { return pattern_->word(begin + known + i); });
    if (begin + shared > best.end)
      best = {begin, static_cast<std::uint32_t>(begin + shared), source};
    if (shared == limit || text.letter(source + shared) < pattern_->letter(begin + shared)) {
      range.begin = middle + 1;
      shared_below = shared;
    } else {
      range.end = middle;
      shared_above = shared;
    }
  }
  return best;
}

// A pattern with a hit is that hit's text with some changes, and each change adds two stretches at
// most. One that needs more has no hit, and is not worth cutting up.
//
// A stretch of the text meets a sampled suffix within its first s letters, so each of those is
// tried, and the letters before the best are left to be compared. All s are if the text lacks them,
// or the cutting would never end.
bool MismatchFinder::cut() {
  std::size_t stretches_left = 2 * (most_ + pattern_->open_letters().size()) + 1;
  stretches_.clear();
  for (std::uint32_t begin = 0; begin < pattern_->size(); begin = stretches_.back().end) {
    if (stretches_left-- == 0) return false;
    const std::uint32_t end = std::min(begin + array_->sampling(), pattern_->size());
    Stretch best{begin, end, kNowhere};
    for (std::uint32_t from = begin; from < end && best.end < pattern_->size(); ++from) {
      const Stretch stretch = longest_stretch(from);
      if (stretch.end > best.end) best = stretch;
    }
    if (best.begin > begin) stretches_.push_back({begin, best.begin, kNowhere});
    stretches_.push_back(best);
  }
  return true;
}

int MismatchFinder::jump(std::uint64_t position, std::uint32_t* offsets) {
  const unsigned bits = pattern_->bits();
  int count = 0;
  for (const Stretch& stretch : stretches_) {
    for (std::uint32_t at = stretch.begin; at < stretch.end; ++at) {
      if (stretch.source != kNowhere) {
        at += lce_->extension(position + at, stretch.source + at - stretch.begin, stretch.end - at);
        ++jumps_;
      } else if (text_.letter(position + at) == pattern_->letter(at)) {
        continue;
      }
      if (at == stretch.end) break;
      if (word_at(pattern_->plain_marks(), std::uint64_t{at} * bits) >> (64 - bits) == 0) continue;
      offsets[count++] = at;
      if (count > most_) return count;
    }
  }
  return count;
}

}  // namespace kerrata
