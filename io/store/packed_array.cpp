#include "io/store/packed_array.hpp"

#include <algorithm>

namespace kerrata {

void read_packed(const InputFile& file, unsigned width, std::uint64_t first,
                 std::span<std::uint64_t> values) {
  constexpr std::size_t kBytes = 32 << 10;
  char buffer[kBytes + 3 * sizeof(std::uint64_t)];
  while (!values.empty()) {
    const std::size_t count = std::min(values.size(), kBytes * 8 / width);
    const std::uint64_t skipped = first * width % 8;
    const std::size_t bytes = divide_up(skipped + count * width, 8);
    file.read(first * width / 8, buffer, bytes);
    std::fill_n(buffer + bytes, sizeof(std::uint64_t), 0);
    for (std::uint64_t i = 0, bit = skipped; i < count; ++i, bit += width) {
      values[i] = load_word(buffer + bit / 8) >> bit % 8 & low_bits(width);
    }
    first += count;
    values = values.subspan(count);
  }
}

}  // namespace kerrata
