// The numbers below a count, each once, in an order drawn from a seed and in constant memory.
#pragma once

#include <cstdint>

#include "io/store/bits.hpp"

namespace kerrata {

class Shuffle {
 public:
  Shuffle(std::uint64_t count, std::uint64_t seed)
      : count_(count),
        bits_(bits_for(count - 1)),
        key_(scramble(seed + 1)),
        other_key_(scramble(key_ + count)) {}

  // Call it `count` times at most. Each step below is a bijection on numbers of bits_ bits.
  std::uint64_t next() {
    const std::uint64_t mask = low_bits(bits_);
    for (;;) {
      std::uint64_t value = (step_++ * (key_ >> 24 | 1) + key_) & mask;
      value ^= value >> (bits_ + 1) / 2;
      value = (value * (other_key_ >> 24 | 1) + other_key_) & mask;
      value ^= value >> (bits_ + 1) / 2;
      if (value < count_) return value;
    }
  }

 private:
  std::uint64_t count_;
  unsigned bits_;
  std::uint64_t key_;
  std::uint64_t other_key_;
  std::uint64_t step_ = 0;
};

}  // namespace kerrata
