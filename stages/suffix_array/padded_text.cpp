#include "stages/suffix_array/padded_text.hpp"

#include <hwy/highway.h>

namespace kerrata {

std::uint64_t equal_blocks(const TextView& text, std::uint64_t a, std::uint64_t b,
                           std::uint64_t most) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::Full128<std::uint64_t> pair;
  const auto pair_at = [&, words = text.words()](std::uint64_t offset, std::uint64_t word) {
    const std::uint64_t* at = words + offset / 64 + word;
    const auto shift = static_cast<int>(offset % 64);
    return ShiftLeftSame(LoadU(pair, at), shift) |
           ShiftRightSame(hn::ShiftRight<1>(LoadU(pair, at + 1)), 63 - shift);
  };
  for (std::uint64_t word = 0; word < 4 * most; word += 4) {
    const auto difference =
        (pair_at(a, word) ^ pair_at(b, word)) | (pair_at(a, word + 2) ^ pair_at(b, word + 2));
    if (!AllTrue(pair, difference == Zero(pair))) return word / 4;
  }
  return most;
}

}  // namespace kerrata
