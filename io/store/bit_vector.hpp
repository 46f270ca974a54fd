// A sequence of bits with select. Each cache line is:
//
//   | the ones before it: 1 word | 448 bits, lowest first: 7 words |
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "io/store/bits.hpp"
#include "io/store/file.hpp"

namespace kerrata {

class BitVector {
 public:
  static constexpr std::uint64_t kLineWords = 8;
  static constexpr std::uint64_t kLineBits = 64 * (kLineWords - 1);

  static std::uint64_t words_for(std::uint64_t size) {
    return divide_up(size, kLineBits) * kLineWords;
  }

  BitVector(const std::uint64_t* words, std::uint64_t size)
      : words_(words), lines_(divide_up(size, kLineBits)) {}

  // The position of the one that has `rank` ones before it; there must be one.
  std::uint64_t select(std::uint64_t rank) const {
    std::uint64_t line = 0;
    for (std::uint64_t count = lines_; count > 1; count -= count / 2) {
      line += words_[(line + count / 2) * kLineWords] <= rank ? count / 2 : 0;
    }
    const std::uint64_t* words = words_ + line * kLineWords;
    rank -= words[0];
    for (unsigned index = 1; index < kLineWords; ++index) {
      std::uint64_t word = words[index];
      const unsigned ones = std::popcount(word);
      if (rank < ones) {
        for (; rank > 0; --rank) word &= word - 1;
        return line * kLineBits + 64 * (index - 1) + std::countr_zero(word);
      }
      rank -= ones;
    }
    return 0;
  }

 private:
  const std::uint64_t* words_;
  std::uint64_t lines_;
};

class BitVectorWriter {
 public:
  explicit BitVectorWriter(OutputFile& file) : file_(file) {}

  void push(bool bit) {
    line_[1 + used_ / 64] |= std::uint64_t{bit} << used_ % 64;
    ones_ += bit;
    if (++used_ == BitVector::kLineBits) finish();
  }

  // Writes the last line; call it after the last bit.
  void finish() {
    if (used_ > 0) file_.put_all(line_);
    line_ = {ones_};
    used_ = 0;
  }

 private:
  OutputFile& file_;
  std::array<std::uint64_t, BitVector::kLineWords> line_{};
  std::uint64_t ones_ = 0;
  unsigned used_ = 0;
};

}  // namespace kerrata
