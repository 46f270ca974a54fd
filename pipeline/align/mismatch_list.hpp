// Where a hit's mismatches and deleted bases are, for its MD tag.
#pragma once

#include <algorithm>

#include "io/alignments/alignment_record.hpp"
#include "io/error.hpp"
#include "stages/query/pattern.hpp"
#include "stages/query/selection/alignment.hpp"

namespace kerrata {

[[noreturn]] inline void fail_on_miscounted_hit() {
  throw Error("the index is damaged; kerrata inspect --verify shows where");
}

// 32 letters of the text from `offset` in a hit, with a mark on each that is a mismatch.
struct MarkedWord {
  std::uint64_t marks;
  std::uint64_t letters;
  std::uint32_t offset;

  Mismatch at_bit(unsigned bit) const {
    return {offset + 31 - bit / 2, "ACGT"[letters >> bit & 3]};
  }
};

inline constexpr std::uint32_t kMostMarkedWords = 8;

inline unsigned lowest_mark(std::uint64_t marks) { return std::countr_zero(marks | high_bits(1)); }

// Hits come in strata, so a loop that runs once a mismatch is well predicted, where one over the
// mismatches of each word is not. It goes backwards, as the lowest bit is the quickest to find.
inline void list_in_words(const TextView& text, const Pattern& pattern, std::uint64_t position,
                          const Mismatch* first, Mismatch* end) {
  MarkedWord marked[kMostMarkedWords + 1];
  MarkedWord* next = marked;
  int count = 0;
  for (std::uint32_t word = divide_up(pattern.size(), 32); word-- > 0;) {
    const std::uint64_t letters = word_at(text.words() + word, 2 * position);
    const std::uint64_t marks =
        differing_letters(letters, pattern.words()[word], 2) & pattern.plain_marks()[word];
    *next = {marks, letters, 32 * word};
    next += marks != 0;
    count += std::popcount(marks);
  }
  if (count != end - first) fail_on_miscounted_hit();
  std::uint64_t taken = 0;  // the word's marks that are listed
  for (next = marked; end != first;) {
    const std::uint64_t left = next->marks ^ taken;
    *--end = next->at_bit(lowest_mark(left));
    const bool more = (left & (left - 1)) != 0;
    taken = (taken | (left & -left)) & -static_cast<std::uint64_t>(more);
    next += !more;
  }
}

[[gnu::noinline]] inline Mismatch* list_along_cigar(const TextView& text, const Pattern& pattern,
                                                    const Alignment& hit, Mismatch* out) {
  const Mismatch* const end = out + hit.differences;
  const auto put = [&](Mismatch mismatch) {
    if (out == end) fail_on_miscounted_hit();
    *out++ = mismatch;
  };
  hit.cigar.walk(
      [&](auto kind, std::uint32_t length, std::uint32_t in_read, std::uint32_t in_text) {
        for (std::uint32_t at = 0; kind == Cigar::kMatch && at < length; at += 32) {
          MarkedWord word{0, text.word(hit.begin + in_text + at), in_text + at};
          word.marks = pattern.mismatch_marks(in_read + at, word.letters) &
                       high_bits(2 * std::min(length - at, 32U));
          for (; word.marks != 0; word.marks ^= std::bit_floor(word.marks))
            put(word.at_bit(bits_for(word.marks) - 1));
        }
        for (std::uint32_t at = 0; kind == Cigar::kDeletion && at < length; ++at) {
          put({in_text + at, "ACGT"[text.letter(hit.begin + in_text + at)],
               at == 0 ? Mismatch::kFirstDeleted : Mismatch::kLaterDeleted});
        }
      });
  if (out + hit.cigar.inserted() != end) fail_on_miscounted_hit();
  return out;
}

// Writes them in order, and returns their end. `pattern` is of the alignment's strand.
[[gnu::always_inline]] inline Mismatch* list_mismatches(const TextView& text,
                                                        const Pattern& pattern,
                                                        const Alignment& hit, Mismatch* out) {
  Mismatch* const end = out + hit.differences;
  if (out == end) return end;
  if (!hit.cigar.is_plain() || pattern.size() > 32 * kMostMarkedWords ||
      !pattern.unknown_offsets().empty()) {
    return list_along_cigar(text, pattern, hit, out);
  }
  if (pattern.size() > 32) {
    list_in_words(text, pattern, hit.begin, out, end);
    return end;
  }
  MarkedWord word{0, word_at(text.words(), 2 * hit.begin), 0};
  word.marks = differing_letters(word.letters, pattern.words()[0], 2) & pattern.plain_marks()[0];
  for (Mismatch* at = end; at != out; word.marks &= word.marks - 1)
    *--at = word.at_bit(lowest_mark(word.marks));
  return end;
}

}  // namespace kerrata
