// A periodic seed's misperiods in the read (B₂), and the rule that gives each hit to one of them.
//
// By Lemma 6.7, a hit that matches the seed shares one of these misperiods with the text, and then
// belongs to the first it shares, or is nearly periodic.
#pragma once

#include <array>
#include <cstdint>

#include "io/limits.hpp"
#include "stages/anchors/anchor.hpp"
#include "stages/query/pattern.hpp"
#include "stages/runs/periodicity.hpp"

namespace kerrata {

struct PeriodicSeed {
  PeriodicSeed(const Pattern& read, std::uint32_t begin, std::uint32_t end, unsigned k,
               unsigned max_period)
      : string(PeriodicString::through(read.words(), begin,
                                       smallest_period(read.words(), begin, end, max_period))) {
    on_right = right_misperiods(read.words(), string, end, read.size(), k + 1, misperiods.data());
    count =
        on_right + left_misperiods(read.words(), string, 0, begin, k + 1, &misperiods[on_right]);
  }

  // The group of misperiod i. One on the left follows its run on the other strand.
  GroupKey key(unsigned i) const {
    return GroupKey::of_misperiod(i < on_right ? string.from(misperiods[i])
                                               : read_backward(string, misperiods[i] + 1));
  }

  // The first misperiod at which letter_at(offset) breaks the period too, or `count`.
  template <class LetterAt>
  unsigned first_shared(LetterAt letter_at) const {
    unsigned i = 0;
    while (i < count && letter_at(misperiods[i]) == string.letter(misperiods[i])) ++i;
    return i;
  }

  PeriodicString string;  // by offsets in the read
  std::array<std::uint32_t, 2 * (kMaxMismatches + 1) + 1> misperiods;
  unsigned on_right;  // those to the right of the seed come first
  unsigned count;
};

}  // namespace kerrata
