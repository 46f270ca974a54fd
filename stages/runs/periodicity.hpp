// Periods and misperiods of packed dna (Section 6).
//
// `words` is TextView::words() or Pattern::words(), and positions count its letters. Nothing here
// allocates.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "stages/text/alphabet.hpp"

namespace kerrata {

inline constexpr unsigned kMaxPeriod = 8;

// An endless string with a period of 1 to kMaxPeriod.
class PeriodicString {
 public:
  PeriodicString() = default;
  // Starts with the first `period` letters of `word`.
  PeriodicString(std::uint64_t word, unsigned period)
      : word_(word & high_bits(2 * period)), period_(period) {
    for (unsigned filled = 2 * period; filled < 64; filled *= 2) word_ |= word_ >> filled;
  }
  // Has the first `period` letters of `word` at `position`.
  static PeriodicString placed(std::uint64_t word, unsigned period, std::uint64_t position) {
    return PeriodicString(word, period).from(period - position % period);
  }
  // Agrees with `words` from `position` for one period: the periodic extension of that stretch.
  static PeriodicString through(const std::uint64_t* words, std::uint64_t position,
                                unsigned period) {
    return placed(word_at(words, 2 * position), period, position);
  }

  unsigned period() const { return period_; }
  // The 32 letters from `position`.
  std::uint64_t word(std::uint64_t position) const {
    const unsigned shift = 2 * (position % period_);
    return word_ << shift | word_ >> (2 * period_ - shift);
  }
  unsigned letter(std::uint64_t position) const { return word(position) >> 62; }
  // One period from `position`, as a number.
  std::uint32_t unit(std::uint64_t position) const { return word(position) >> (64 - 2 * period_); }
  // The suffix that starts at `position`.
  PeriodicString from(std::uint64_t position) const {
    PeriodicString suffix = *this;
    suffix.word_ = word(position);
    return suffix;
  }

  // The same string, with its smallest period.
  PeriodicString primitive() const {
    unsigned smallest = 1;
    while (word(smallest) != word_) ++smallest;
    return {word_, smallest};
  }

  bool operator==(const PeriodicString&) const = default;

 private:
  std::uint64_t word_ = 0;
  unsigned period_ = 1;
};

// Where the longest stretch from `begin` that has the period ends; at most `end`.
inline std::uint64_t period_end(const std::uint64_t* words, std::uint64_t begin, std::uint64_t end,
                                unsigned period) {
  for (std::uint64_t at = begin + period; at < end; at += 32) {
    const std::uint64_t difference = word_at(words, 2 * at) ^ word_at(words, 2 * (at - period));
    if (difference != 0) return std::min(end, at + std::countl_zero(difference) / 2);
  }
  return end;
}

// The smallest period of [begin, end), or 0 if that is above `max_period`.
inline unsigned smallest_period(const std::uint64_t* words, std::uint64_t begin, std::uint64_t end,
                                unsigned max_period) {
  for (unsigned period = 1; period <= max_period; ++period) {
    if (period_end(words, begin, end, period) == end) return period;
  }
  return 0;
}

// Writes the first positions in [begin, end) at which `words` and `extension` differ, ascending and
// `most` at most, and returns how many.
template <class Position>
unsigned right_misperiods(const std::uint64_t* words, const PeriodicString& extension,
                          std::uint64_t begin, std::uint64_t end, unsigned most, Position* found) {
  unsigned count = 0;
  for (std::uint64_t at = begin; at < end && count < most; at += 32) {
    std::uint64_t marks = differing_letters(word_at(words, 2 * at), extension.word(at), 2) &
                          high_bits(2 * std::min<std::uint64_t>(32, end - at));
    while (marks != 0 && count < most) {
      const unsigned bit = std::countl_zero(marks);
      found[count++] = at + bit / 2;
      marks ^= high_bits(1) >> bit;
    }
  }
  return count;
}

// Likewise the last such positions, descending.
template <class Position>
unsigned left_misperiods(const std::uint64_t* words, const PeriodicString& extension,
                         std::uint64_t begin, std::uint64_t end, unsigned most, Position* found) {
  unsigned count = 0;
  while (begin < end && count < most) {
    const std::uint64_t at = end - std::min<std::uint64_t>(32, end - begin);
    std::uint64_t marks = differing_letters(word_at(words, 2 * at), extension.word(at), 2) &
                          high_bits(2 * (end - at));
    for (; marks != 0 && count < most; marks &= marks - 1) {
      found[count++] = at + 31 - std::countr_zero(marks) / 2;
    }
    end = at;
  }
  return count;
}

}  // namespace kerrata
