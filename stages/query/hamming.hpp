// Hamming distances of reads to many places in a dna text.
#pragma once

#include <cstdint>
#include <span>

namespace kerrata {

// Packed as in Pattern, whose padding lets the loads run on.
struct Comparison {
  const std::uint64_t* words;
  const std::uint64_t* marks;  // of the letters to compare; a word with none may end the count
  std::uint64_t position;
};

// Only this many letters of a read are compared.
inline constexpr std::uint32_t kComparedLetters = 256;

// Writes each comparison's count of mismatches. No read has more than `longest` letters. No branch
// depends on the text, so a miss on one place does not hold up the next.
void count_mismatches(const std::uint64_t* text, std::span<const Comparison> comparisons,
                      std::uint32_t longest, std::uint16_t* counts);

}  // namespace kerrata
