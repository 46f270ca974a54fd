// Finds a mate in a short stretch of the text, with no index.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "pipeline/align/pair_geometry.hpp"

namespace kerrata {

// A hit matches one of k + 1 pieces exactly, so it shares an 8-mer with the pattern at one of every
// few text positions. Only those are looked up, and candidates are compared a word at a time.
class WindowScanner {
 public:
  // The pattern is longer than k, and must last while it is scanned for.
  void prepare(const Pattern& pattern, int k);

  // Replaces `hits` by those of at most `most` <= k mismatches, by position. The pattern must fit
  // in the text at each position of the window.
  void scan(const TextView& text, Window window, int most, std::vector<Hit>& hits) const;

 private:
  struct Gram {
    std::uint32_t offset;
    std::uint16_t letters;
    std::uint8_t next;  // in its bucket; 0 at the end
  };

  static std::size_t bucket_of(std::uint16_t letters) { return (letters ^ letters >> 4) & 0xFFF; }

  const Pattern* pattern_ = nullptr;
  std::uint32_t stride_ = 0;  // 0 if the pieces are too short, and every position is compared
  std::uint32_t gram_count_ = 0;
  std::array<Gram, 256> grams_{};  // from 1
  std::array<std::uint8_t, 4096> buckets_{};
};

}  // namespace kerrata
