// The size of a list's grid, which the errata stage must know to leave room for it.
#pragma once

#include <cstdint>

#include "io/store/wavelet_matrix.hpp"

namespace kerrata {

using GridMatrix = WaveletMatrix<std::uint32_t>;

// A grid is a wavelet matrix for each block of this many entries, so it is built in bounded memory.
inline constexpr std::uint32_t kGridBlock = 1 << 20;

inline std::uint64_t grid_words(std::uint64_t list_size, std::uint64_t group_size) {
  const unsigned levels = bits_for(group_size - 1);
  const std::uint64_t rest = list_size % kGridBlock;
  return list_size / kGridBlock * GridMatrix::words(kGridBlock, levels) +
         (rest > 0 ? GridMatrix::words(rest, levels) : 0);
}

}  // namespace kerrata
