// Hamming distances of reads to many places in a dna text.
#pragma once

#include <cstdint>
#include <span>

#include "io/store/bits.hpp"

namespace kerrata {

// Packed as in Pattern, whose padding lets the loads run on.
struct Comparison {
  const std::uint64_t* words;
  const std::uint64_t* marks;  // of the letters to compare; a word with none may end the count
  std::uint64_t position;
};

// Only this many letters of a read are compared.
inline constexpr std::uint32_t kComparedLetters = 256;

// Fetches what a comparison of 128 bases loads, from that bit of the text.
inline void prefetch_place(const std::uint64_t* text, std::uint64_t bit) {
  prefetch(text + bit / 64);
  prefetch(text + bit / 64 + 4);
}

// Writes each comparison's count of mismatches. No read has more than `longest` letters. No branch
// depends on the text, so a miss on one place does not hold up the next.
void count_mismatches(const std::uint64_t* text, std::span<const Comparison> comparisons,
                      std::uint32_t longest, std::uint16_t* counts);

}  // namespace kerrata
