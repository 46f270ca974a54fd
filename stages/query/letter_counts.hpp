// Compares a few letters of a pattern with every place in a block of unpacked text.
#pragma once

#include <cstdint>
#include <span>

namespace kerrata {

struct WantedLetter {
  std::uint32_t offset;
  std::uint8_t code;
};

// This many bytes may be read past the last letter that is compared.
inline constexpr std::size_t kCountingSlack = 256;

// Writes, in order, the places below `count` at which at most `most` of the wanted letters differ
// from `letters`, and returns how many. At most 127 letters are wanted.
std::size_t find_near_places(const std::uint8_t* letters, std::uint32_t count,
                             std::span<const WantedLetter> wanted, int most, std::uint32_t* places);

}  // namespace kerrata
