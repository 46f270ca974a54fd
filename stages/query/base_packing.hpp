// A read's characters as two bits a base.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace kerrata {

// Writes a word for each 32 bases, the first base highest, and zeros after the last. A character
// that is no base is packed as A, and its offset is appended to `unknown`.
void pack_bases(std::string_view bases, std::uint64_t* words, std::vector<std::uint32_t>& unknown);

}  // namespace kerrata
