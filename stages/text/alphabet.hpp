// Letters, their codes, and words of packed codes.
//
// A word holds its first letter in its highest bits, so words compare as their strings do:
//
//   bit 63: | letter 0 | letter 1 | ... |   32 bases, or 8 other letters
#pragma once

#include <bit>
#include <cstdint>

#include "io/store/bits.hpp"

namespace kerrata {

// Codes: dna has A C G T as 0 to 3; protein has A to Z as 0 to 25 and * as 26; bytes are their own.
enum class Alphabet : std::uint8_t { kDna, kProtein, kBytes };

constexpr const char* alphabet_name(Alphabet alphabet) {
  return alphabet == Alphabet::kDna ? "dna" : alphabet == Alphabet::kProtein ? "protein" : "bytes";
}

constexpr unsigned letter_bits(Alphabet alphabet) { return alphabet == Alphabet::kDna ? 2 : 8; }

constexpr unsigned alphabet_size(Alphabet alphabet) {
  return alphabet == Alphabet::kDna ? 4 : alphabet == Alphabet::kProtein ? 27 : 256;
}

// The code of a character, or -1 if the alphabet lacks it.
constexpr int encode(Alphabet alphabet, char character) {
  if (alphabet == Alphabet::kBytes) return static_cast<unsigned char>(character);
  const char upper = character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character;
  if (alphabet == Alphabet::kProtein) {
    return upper >= 'A' && upper <= 'Z' ? upper - 'A' : upper == '*' ? 26 : -1;
  }
  return upper == 'A'                   ? 0
         : upper == 'C'                 ? 1
         : upper == 'G'                 ? 2
         : upper == 'T' || upper == 'U' ? 3
                                        : -1;
}

constexpr char decode(Alphabet alphabet, unsigned code) {
  if (alphabet == Alphabet::kDna) return "ACGT"[code];
  if (alphabet == Alphabet::kProtein) return code == 26 ? '*' : static_cast<char>('A' + code);
  return static_cast<char>(code);
}

// The 64 bits from bit `offset` of a packed string. Reads one word past them.
inline std::uint64_t word_at(const std::uint64_t* words, std::uint64_t offset) {
  const std::uint64_t* at = words + offset / 64;
  const unsigned shift = offset % 64;
  return at[0] << shift | at[1] >> 1 >> (63 - shift);
}

// The lowest bit of every letter of a word.
constexpr std::uint64_t letter_marks(unsigned bits) {
  return bits == 2 ? 0x5555555555555555 : 0x0101010101010101;
}

// Marks, by its lowest bit, each letter in which two words differ.
constexpr std::uint64_t differing_letters(std::uint64_t a, std::uint64_t b, unsigned bits) {
  std::uint64_t difference = a ^ b;
  if (bits == 8) {
    difference |= difference >> 4;
    difference |= difference >> 2;
  }
  return (difference | difference >> 1) & letter_marks(bits);
}

// The reverse complement of 32 bases.
constexpr std::uint64_t reverse_complement(std::uint64_t word) {
  word = __builtin_bswap64(~word);
  word = (word & 0x0F0F0F0F0F0F0F0F) << 4 | (word >> 4 & 0x0F0F0F0F0F0F0F0F);
  return (word & 0x3333333333333333) << 2 | (word >> 2 & 0x3333333333333333);
}

}  // namespace kerrata
