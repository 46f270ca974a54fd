// Comparisons on the text as if code 0 followed it for ever. That changes the order of no two
// suffixes, but for making those of a final run of code 0 equal.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "stages/text/text_view.hpp"

namespace kerrata {

inline std::uint64_t padded_word(const TextView& text, std::uint64_t position) {
  return text.word(std::min(position, text.size()));
}

inline unsigned padded_letter(const TextView& text, std::uint64_t position) {
  return padded_word(text, position) >> (64 - text.bits());
}

// How many letters, up to `limit`, the text from `position` shares with another string, whose word
// from letter i is other_word(i).
template <class Words>
std::uint64_t shared_letters(const TextView& text, std::uint64_t position, std::uint64_t limit,
                             Words other_word) {
  const unsigned shift = std::countr_zero(text.bits());
  for (std::uint64_t done = 0; done < limit; done += 64 >> shift) {
    const std::uint64_t difference = padded_word(text, position + done) ^ other_word(done);
    if (difference != 0) return std::min(limit, done + (std::countl_zero(difference) >> shift));
  }
  return limit;
}

// How many whole blocks of 256 bits, up to `most`, the text has equal from two bit offsets.
inline std::uint64_t equal_blocks(const TextView& text, std::uint64_t a, std::uint64_t b,
                                  std::uint64_t most) {
  for (std::uint64_t block = 0; block < most; ++block) {
    const std::uint64_t* words = text.words() + 4 * block;
    std::uint64_t difference = 0;
#pragma omp simd reduction(| : difference)
    for (unsigned i = 0; i < 4; ++i) difference |= word_at(words + i, a) ^ word_at(words + i, b);
    if (difference != 0) return block;
  }
  return most;
}

inline std::uint64_t common_prefix(const TextView& text, std::uint64_t a, std::uint64_t b,
                                   std::uint64_t limit) {
  const unsigned shift = std::countr_zero(text.bits());
  const std::uint64_t difference = padded_word(text, a) ^ padded_word(text, b);
  if (difference != 0) return std::min<std::uint64_t>(limit, std::countl_zero(difference) >> shift);
  const std::uint64_t inside = text.size() - std::min(text.size(), std::max(a, b));
  const std::uint64_t done =
      equal_blocks(text, a << shift, b << shift, std::min(limit, inside) >> (8 - shift))
      << (8 - shift);
  return done + shared_letters(text, a + done, limit - done,
                               [&](std::uint64_t i) { return padded_word(text, b + done + i); });
}

// Negative, zero or positive as the `length` letters from `position` are below, equal to or above
// those from letter `offset` of a packed string.
inline int compare_letters(const TextView& text, std::uint64_t position, const std::uint64_t* words,
                           std::uint64_t offset, std::uint64_t length) {
  const unsigned bits = text.bits();
  for (std::uint64_t left = length * bits, bit = offset * bits;; left -= 64, bit += 64) {
    const std::uint64_t mask = high_bits(std::min<std::uint64_t>(left, 64));
    const std::uint64_t ours = padded_word(text, position) & mask;
    const std::uint64_t theirs = word_at(words, bit) & mask;
    if (ours != theirs || left <= 64) return (ours > theirs) - (ours < theirs);
    position += bits == 2 ? 32 : 8;
  }
}

}  // namespace kerrata
