#include "io/store/wavelet_matrix.hpp"

#include <algorithm>
#include <cassert>

namespace kerrata {

template <class Counter>
void WaveletMatrix<Counter>::append(std::vector<std::uint32_t>& values, unsigned levels,
                                    std::vector<std::uint64_t>& out) {
  const std::uint64_t size = values.size();
  assert(size <= low_bits(kCounterBits) && size * levels <= UINT32_MAX);
  const std::size_t start = out.size();
  out.resize(start + words(size, levels));
  std::uint64_t* counters = &out[start];
  std::uint64_t* bits = counters + counter_words(size, levels);
  const auto set_counter = [&](std::uint64_t index, std::uint64_t count) {
    counters[index / kCountersAWord] |= (count & low_bits(kCounterBits))
                                        << index % kCountersAWord * kCounterBits;
  };

  std::vector<std::uint32_t> with_one(size);
  std::uint64_t at = 0;
  std::uint64_t all_ones = 0;
  for (unsigned level = 0; level < levels; ++level) {
    std::size_t zeros = 0;
    std::size_t ones = 0;
    for (const std::uint32_t value : values) {
      const std::uint64_t bit = value >> (levels - 1 - level) & 1;
      bits[at / 64] |= bit << at % 64;
      ++at;
      values[zeros] = with_one[ones] = value;  // both are written, to spare a random branch
      zeros += 1 - bit;
      ones += bit;
    }
    std::copy_n(with_one.begin(), ones, values.begin() + zeros);
    set_counter(level + 1, all_ones += ones);
  }

  std::uint64_t ones = 0;
  for (std::uint64_t word = 0; word <= at / 64; ++word) {
    if (word * 64 % kBlockBits == 0) set_counter(levels + 1 + word * 64 / kBlockBits, ones);
    ones += std::popcount(bits[word]);
  }
}

template class WaveletMatrix<std::uint16_t>;
template class WaveletMatrix<std::uint32_t>;

}  // namespace kerrata
