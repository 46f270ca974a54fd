#include "stages/query/letter_counts.hpp"

#include <bit>

#include "io/vectors.hpp"

#define HWY_TARGET_INCLUDE "stages/query/letter_counts.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kerrata::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

std::size_t find_near_places(const std::uint8_t* letters, std::uint32_t count,
                             std::span<const WantedLetter> wanted, int most,
                             std::uint32_t* places) {
  constexpr std::uint32_t kVectors = 4;  // that share the loading of each wanted letter
  const hn::CappedTag<std::int8_t, kCountingSlack / kVectors> bytes;
  const std::uint32_t lanes = Lanes(bytes);
  const auto* text = reinterpret_cast<const std::int8_t*>(letters);
  const auto too_few =
      Set(bytes, static_cast<std::int8_t>(static_cast<int>(wanted.size()) - most - 1));
  std::size_t found = 0;
  for (std::uint32_t first = 0; first < count; first += kVectors * lanes) {
    hn::Vec<decltype(bytes)> matches[kVectors];
    for (auto& some : matches) some = Zero(bytes);
    for (const WantedLetter letter : wanted) {
      const auto code = Set(bytes, static_cast<std::int8_t>(letter.code));
      const std::int8_t* at = text + first + letter.offset;
#pragma GCC unroll 4
      for (std::size_t i = 0; i < kVectors; ++i)
        matches[i] -= VecFromMask(bytes, LoadU(bytes, at + i * lanes) == code);
    }
#pragma GCC unroll 4
    for (std::uint32_t i = 0; i < kVectors; ++i) {
      std::uint64_t near = 0;
      StoreMaskBits(bytes, matches[i] > too_few, reinterpret_cast<std::uint8_t*>(&near));
      for (; near != 0; near &= near - 1) {
        const std::uint32_t place = first + i * lanes + std::countr_zero(near);
        if (place >= count) return found;
        places[found++] = place;
      }
    }
  }
  return found;
}

}  // namespace kerrata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
std::size_t kerrata::find_near_places(const std::uint8_t* letters, std::uint32_t count,
                                      std::span<const WantedLetter> wanted, int most,
                                      std::uint32_t* places) {
  return KERRATA_DISPATCH(find_near_places)(letters, count, wanted, most, places);
}
#endif
