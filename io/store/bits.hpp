// Small operations on machine words and numbers.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace kerrata {

static_assert(std::endian::native == std::endian::little, "index files are little-endian");

// A word whose lowest, or highest, `count` bits are set; `count` is 0 to 64.
constexpr std::uint64_t low_bits(unsigned count) {
  return count >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << count) - 1;
}
constexpr std::uint64_t high_bits(unsigned count) { return ~low_bits(64 - count); }

// The bits needed for the values 0 to `largest`; at least one.
constexpr unsigned bits_for(std::uint64_t largest) { return 64 - std::countl_zero(largest | 1); }

constexpr std::uint64_t divide_up(std::uint64_t value, std::uint64_t divisor) {
  return (value + divisor - 1) / divisor;
}

// The first index in [low, high) that fails the test, given that those that pass come first.
std::uint64_t first_failing(std::uint64_t low, std::uint64_t high, const auto& test) {
  while (low < high) {
    const std::uint64_t middle = (low + high) / 2;
    if (test(middle)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

inline std::uint64_t load_word(const void* address) {
  std::uint64_t word;
  std::memcpy(&word, address, sizeof word);
  return word;
}

// A bijection that spreads every input bit over the word. Index files depend on its values.
constexpr std::uint64_t scramble(std::uint64_t value) {
  value = (value ^ value >> 31) * 0x9E3779B97F4A7C15;
  value = (value ^ value >> 29) * 0xD6E8FEB86659FD93;
  return value ^ value >> 32;
}

// GCC takes a function that only prefetches to have no effect, and drops the calls to it that it
// does not inline early. The empty statement is an effect.
inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  __asm__ volatile("");
}

}  // namespace kerrata
