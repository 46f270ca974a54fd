// Where a hit's mismatches and deleted bases are, for its MD tag.
#pragma once

#include <algorithm>

#include "io/alignments/alignment_record.hpp"
#include "io/error.hpp"
#include "stages/query/pattern.hpp"
#include "stages/query/selection/alignment.hpp"

namespace kerrata {

// Removes the first of the marked letters of a word, which starts at `offset` in the pattern.
inline Mismatch take_mismatch(std::uint64_t& marks, std::uint64_t letters, std::uint32_t offset) {
  const unsigned bit = 63 ^ __builtin_clzll(marks | 1);
  marks ^= std::uint64_t{1} << bit;
  return {offset + 31 - bit / 2, "ACGT"[letters >> bit & 3]};
}

inline std::uint64_t mismatch_marks(const Pattern& pattern, std::uint32_t word,
                                    std::uint64_t letters) {
  return differing_letters(letters, pattern.words()[word], 2) & pattern.plain_marks()[word];
}

// Hits come in strata, so a loop that runs once a mismatch is well predicted, where one over the
// mismatches of each word is not. `pending` has a bit for each word with marks left.
inline void list_mismatches_of_words(const TextView& text, const Pattern& pattern,
                                     std::uint64_t position, Mismatch* out, Mismatch* end) {
  constexpr std::uint32_t kBlockWords = 64;
  const std::uint32_t words = divide_up(pattern.size(), 32);
  for (std::uint32_t first = 0; first < words; first += kBlockWords) {
    std::uint64_t letters[kBlockWords];
    std::uint64_t marks[kBlockWords];
    std::uint64_t pending = 0;
    for (std::uint32_t word = std::min(words - first, kBlockWords); word-- > 0;) {
      letters[word] = word_at(text.words() + first + word, 2 * position);
      marks[word] = mismatch_marks(pattern, first + word, letters[word]);
      pending = 2 * pending + (marks[word] != 0);
    }
    for (const std::uint32_t offset : pattern.unknown_offsets()) {
      const std::uint32_t word = offset / 32 - first;
      if (word >= kBlockWords) continue;
      marks[word] |= std::uint64_t{1} << (62 - offset % 32 * 2);
      pending |= std::uint64_t{1} << word;
    }
    while (pending != 0 && out != end) {
      const unsigned word = std::countr_zero(pending);
      *out++ = take_mismatch(marks[word], letters[word], (first + word) * 32);
      pending &= pending - (marks[word] == 0);
    }
  }
  if (out != end) throw Error("the index is damaged; kerrata inspect --verify shows where");
}

inline Mismatch* list_along_cigar(const TextView& text, const Pattern& pattern,
                                  const Alignment& hit, Mismatch* out) {
  hit.cigar.walk([&](auto kind, std::uint32_t length, std::uint32_t in_read,
                     std::uint32_t in_text) {
    for (std::uint32_t at = 0; kind == Cigar::kMatch && at < length; at += 32) {
      const std::uint64_t letters = text.word(hit.begin + in_text + at);
      std::uint64_t marks =
          pattern.mismatch_marks(in_read + at, letters) & high_bits(2 * std::min(length - at, 32U));
      while (marks != 0) *out++ = take_mismatch(marks, letters, in_text + at);
    }
    for (std::uint32_t at = 0; kind == Cigar::kDeletion && at < length; ++at) {
      *out++ = {in_text + at, "ACGT"[text.letter(hit.begin + in_text + at)],
                at == 0 ? Mismatch::kFirstDeleted : Mismatch::kLaterDeleted};
    }
  });
  return out;
}

// Writes them in order, and returns their end. `pattern` is of the alignment's strand.
inline Mismatch* list_mismatches(const TextView& text, const Pattern& pattern, const Alignment& hit,
                                 Mismatch* out) {
  Mismatch* const end = out + hit.differences;
  if (out == end) return end;
  if (!hit.cigar.is_plain()) return list_along_cigar(text, pattern, hit, out);
  if (pattern.size() > 32 || !pattern.unknown_offsets().empty()) {
    list_mismatches_of_words(text, pattern, hit.begin, out, end);
    return end;
  }
  const std::uint64_t letters = word_at(text.words(), 2 * hit.begin);
  for (std::uint64_t marks = mismatch_marks(pattern, 0, letters); out != end; ++out) {
    *out = take_mismatch(marks, letters, 0);
  }
  return end;
}

}  // namespace kerrata
