// The limits past which input is refused.
#pragma once

#include <cstdint>

namespace kerrata {

inline constexpr int kMaxMismatches = 32;
inline constexpr std::uint64_t kMaxPatternLength = 1'000'000;
inline constexpr std::uint64_t kMaxTitleBytes = 1 << 20;
inline constexpr std::uint64_t kMaxContigLength = (std::uint64_t{1} << 31) - 1;
inline constexpr std::uint64_t kMaxTextLength = std::uint64_t{1} << 40;

}  // namespace kerrata
