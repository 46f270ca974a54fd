// Tries a pattern at every position of a stretch of the text.
#pragma once

#include <algorithm>

#include "stages/query/verifier.hpp"

namespace kerrata {

// Offers `like` at each position of [begin, end) where the pattern's first word is near enough.
template <unsigned Bits>
void offer_positions(const TextView& text, Candidate like, std::uint64_t begin, std::uint64_t end,
                     Verifier& verifier) {
  const Pattern& pattern = like.task->patterns[like.reverse];
  const std::uint64_t* words = text.words();
  const std::uint64_t word = pattern.word(0);
  const std::uint64_t marks = pattern.plain_marks()[0];
  const int most = like.task->most;
  for (std::uint64_t position = begin; position < end; ++position) {
    const std::uint64_t letters = word_at(words, position * Bits);
    if (std::popcount(differing_letters(letters, word, Bits) & marks) > most) continue;
    like.position = position;
    verifier.add(like);
  }
}

// Offers the whole text, but for its gaps, as a range for each strand.
inline void scan_text(const TextView& text, Task& task, Verifier& verifier) {
  const std::uint64_t length = task.length();
  const auto offer = text.bits() == 2 ? offer_positions<2> : offer_positions<8>;
  for (const bool reverse : {false, true}) {
    if (!task.wants(reverse)) continue;
    verifier.add_range(task, text.size(), [=, &text, &task, &verifier](auto at, auto end) {
      while (at < end) {
        const Segment segment = text.segment_from(at);
        const std::uint64_t begin = std::max(at, segment.begin);
        const std::uint64_t stop = std::min(end, std::max(segment.end + 1, length) - length);
        task.examined += stop - std::min(begin, stop);
        offer(text, {&task, 0, reverse}, begin, stop, verifier);
        at = segment.end;
      }
    });
  }
  verifier.close(task);
}

}  // namespace kerrata
