// The first letters of a suffix, as far as an errata tree looks: 128 bases, or 32 of other letters.
#pragma once

#include <array>
#include <cstdint>

#include "stages/text/alphabet.hpp"

namespace kerrata {

// Packed like the text. Depths count letters of `bits` bits.
struct Key {
  static constexpr unsigned kWords = 4;
  static constexpr unsigned kBits = 64 * kWords;

  std::array<std::uint64_t, kWords> words{};

  // The first `length` letters of the string whose letters from a depth on are word_from(depth).
  template <class WordFrom>
  static Key read(unsigned length, unsigned bits, WordFrom word_from) {
    Key key;
    for (unsigned i = 0; 64 * i < length * bits; ++i) {
      key.words[i] = word_from(64 * i / bits) & high_bits(std::min(64U, length * bits - 64 * i));
    }
    return key;
  }

  // The letters from `depth` that fill a word; zeros past the end.
  std::uint64_t word(unsigned depth, unsigned bits) const {
    const unsigned index = depth * bits / 64;
    const unsigned shift = depth * bits % 64;
    if (index >= kWords) return 0;
    return words[index] << shift | (index + 1 < kWords ? words[index + 1] >> 1 >> (63 - shift) : 0);
  }
  unsigned letter(unsigned depth, unsigned bits) const {
    return words[depth * bits / 64] << depth * bits % 64 >> (64 - bits);
  }
  void set_letter(unsigned depth, unsigned bits, std::uint64_t letter) {
    const unsigned shift = 64 - bits - depth * bits % 64;
    std::uint64_t& word = words[depth * bits / 64];
    word = (word & ~(low_bits(bits) << shift)) | letter << shift;
  }
};

// The first depth in [begin, end) at which word_of(index) has a set bit, or `end`.
template <class WordOf>
unsigned first_set_depth(unsigned begin, unsigned end, unsigned bits, WordOf word_of) {
  if (begin >= end) return end;
  std::uint64_t mask = ~std::uint64_t{0} >> begin * bits % 64;
  for (unsigned index = begin * bits / 64; 64 * index < end * bits; ++index) {
    if (const std::uint64_t word = word_of(index) & mask) {
      return std::min(end, (64 * index + std::countl_zero(word)) >> std::countr_zero(bits));
    }
    mask = ~std::uint64_t{0};
  }
  return end;
}

inline unsigned first_difference(const Key& a, const Key& b, unsigned begin, unsigned end,
                                 unsigned bits) {
  return first_set_depth(begin, end, bits, [&](unsigned i) { return a.words[i] ^ b.words[i]; });
}

}  // namespace kerrata
