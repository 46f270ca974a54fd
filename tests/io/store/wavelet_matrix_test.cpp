#include "io/store/wavelet_matrix.hpp"

#include <gtest/gtest.h>

#include <map>

#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

template <class Counter>
void check_matrix(std::uint32_t size, unsigned levels) {
  Random random(size);
  std::vector<std::uint32_t> values(size);
  for (std::uint32_t& value : values) value = random() & low_bits(levels);
  std::vector<std::uint32_t> sorted = values;
  std::vector<std::uint64_t> words;
  WaveletMatrix<Counter>::append(sorted, levels, words);
  const WaveletMatrix<Counter> matrix(words.data(), size, levels);

  const std::uint32_t third = (1U << levels) / 3;
  const std::vector<Interval> wanted{{0, third + 1}, {2 * third + 1, 1U << levels}};
  const Interval range{size / 4, size - size / 8};
  std::map<std::uint32_t, std::uint32_t> next_of_value;
  std::map<std::uint32_t, std::uint32_t> expected;
  for (std::uint32_t i = 0; i < size; ++i) {
    const auto element = matrix[i];
    ASSERT_EQ(element.value, values[i]);
    ASSERT_EQ(sorted[element.sorted_index], values[i]);
    ASSERT_EQ(next_of_value.emplace(values[i], element.sorted_index).first->second++,
              element.sorted_index);
    if (i >= range.begin && i < range.end && (values[i] <= third || values[i] > 2 * third))
      ++expected[values[i]];
  }
  std::map<std::uint32_t, std::uint32_t> reported;
  matrix.report(range, wanted,
                [&](std::uint32_t value, Interval places) { reported[value] += places.size(); });
  EXPECT_EQ(reported, expected);
}

TEST(WaveletMatrix, GivesValuesRanksAndRectangles) {
  for (const std::uint32_t size : {1, 2, 63, 64, 256, 257, 1 << 15}) {
    for (const unsigned levels : {1, 4, 13}) {
      check_matrix<std::uint16_t>(size, levels);
      check_matrix<std::uint32_t>(size, levels);
    }
  }
}

}  // namespace
}  // namespace kerrata::test
