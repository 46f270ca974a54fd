// A sequence of `levels`-bit values in little more than a bit a level, as a wavelet matrix.
//
// Each level holds one bit of every value, highest first, and sends the values with a 0 before
// those with a 1. After the last level, equal values lie together in their first order: a value's
// place there is its "sorted index". The Counters and the bits each fill whole words:
//
//   | ones before each level, and in all | ones before each block | level 0's bits | level 1's |
//   ...
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "io/store/bits.hpp"

namespace kerrata {

struct Interval {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  std::uint32_t size() const { return end - begin; }
};

// Counts are kept modulo the range of Counter, which must hold the number of values.
template <class Counter>
class WaveletMatrix {
 public:
  struct Element {
    std::uint32_t value;
    std::uint32_t sorted_index;
  };

  // The words that hold `size` values; size * levels is below 2^32.
  static std::uint64_t words(std::uint64_t size, unsigned levels) {
    return counter_words(size, levels) + size * levels / 64 + 1;
  }
  // Appends those words to `out`, and leaves `values` in their sorted order.
  static void append(std::vector<std::uint32_t>& values, unsigned levels,
                     std::vector<std::uint64_t>& out);

  WaveletMatrix(const std::uint64_t* data, std::uint32_t size, unsigned levels)
      : counters_(data), bits_(data + counter_words(size, levels)), size_(size), levels_(levels) {}

  Element operator[](std::uint32_t index) const {
    std::uint32_t value = 0;
    for (unsigned level = 0; level < levels_; ++level) {
      const std::uint32_t at = level * size_ + index;
      const unsigned bit = bits_[at / 64] >> at % 64 & 1;
      value = value << 1 | bit;
      index = descend(level, index)[bit];
    }
    return {value, index};
  }

  // Calls visit(value, sorted indexes) for each value in `range` that lies in one of `wanted`,
  // which ascend and are disjoint. Returns the nodes it looked at.
  template <class Visit>
  std::uint64_t report(Interval range, std::span<const Interval> wanted, Visit&& visit) const {
    return report(0, 0, range, wanted, visit);
  }

 private:
  static constexpr unsigned kBlockBits = 256;

  static constexpr unsigned kCounterBits = 8 * sizeof(Counter);
  static constexpr unsigned kCountersAWord = 64 / kCounterBits;

  static std::uint64_t counter_words(std::uint64_t size, unsigned levels) {
    return divide_up(levels + 1 + size * levels / kBlockBits + 1, kCountersAWord);
  }
  Counter counter(std::uint32_t index) const {
    Counter count;
    std::memcpy(&count, reinterpret_cast<const char*>(counters_) + index * sizeof count,
                sizeof count);
    return count;
  }

  // Where `index` goes on the next level, among the zeros and among the ones.
  std::array<std::uint32_t, 2> descend(unsigned level, std::uint32_t index) const {
    const std::uint32_t at = level * size_ + index;
    Counter ones = counter(levels_ + 1 + at / kBlockBits) - counter(level);
    for (std::uint32_t word = at / kBlockBits * (kBlockBits / 64); word < at / 64; ++word) {
      ones += std::popcount(bits_[word]);
    }
    ones += std::popcount(bits_[at / 64] & low_bits(at % 64));
    const Counter all_ones = counter(level + 1) - counter(level);
    return {index - ones, size_ - all_ones + ones};
  }

  template <class Visit>
  std::uint64_t report(unsigned level, std::uint32_t first_value, Interval range,
                       std::span<const Interval> wanted, Visit& visit) const {
    if (range.size() == 0 || wanted.empty()) return 0;
    if (level == levels_) {
      visit(first_value, range);
      return 1;
    }
    const std::uint32_t middle = first_value + (1U << (levels_ - level - 1));
    std::size_t below = 0;
    while (below < wanted.size() && wanted[below].begin < middle) ++below;
    const std::size_t above = below - (below > 0 && wanted[below - 1].end > middle);
    const auto begins = descend(level, range.begin);
    const auto ends = descend(level, range.end);
    const std::uint64_t nodes =
        report(level + 1, first_value, {begins[0], ends[0]}, wanted.first(below), visit);
    return 1 + nodes +
           report(level + 1, middle, {begins[1], ends[1]}, wanted.subspan(above), visit);
  }

  const std::uint64_t* counters_;
  const std::uint64_t* bits_;
  std::uint32_t size_;
  unsigned levels_;
};

}  // namespace kerrata
