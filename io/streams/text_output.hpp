// Writes text through a bare pointer. Each function returns the end of what it wrote.
#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace kerrata {

inline char* put_text(char* out, std::string_view text) {
  if (!text.empty()) std::memcpy(out, text.data(), text.size());
  return out + text.size();
}

// Faster for short text, but reads and writes up to 16 bytes past its end.
inline char* put_padded(char* out, std::string_view text) {
  std::size_t done = 0;
  do {
    std::memcpy(out + done, text.data() + done, 16);
    done += 16;
  } while (done < text.size());
  return out + text.size();
}

// The eight decimal digits of a value below 10^8, the first lowest. Each step halves every lane:
//
//   fours  |     5678      |     1234      |
//   twos   |  78   |  56   |  34   |  12   |
//   result | 8 | 7 | 6 | 5 | 4 | 3 | 2 | 1 |
constexpr std::uint64_t eight_digits(std::uint32_t value) {
  const std::uint64_t fours = value / 10000 | std::uint64_t{value % 10000} << 32;
  const std::uint64_t hundreds = fours * 10486 >> 20 & 0x0000007F0000007F;
  const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
  const std::uint64_t tens = twos * 103 >> 10 & 0x000F000F000F000F;
  return tens | (twos - 10 * tens) << 8;
}

// put_number() needs this much room, whatever the value.
inline constexpr std::size_t kNumberRoom = 24;

[[gnu::noinline]] inline char* put_long_number(char* out, std::uint64_t value) {
  return std::to_chars(out, out + kNumberRoom, value).ptr;
}

inline char* put_number(char* out, std::uint64_t value) {
  constexpr std::uint32_t kNineDigits = 100'000'000;
  if (value >= 10 * kNineDigits) [[unlikely]] {
    return put_long_number(out, value);
  }
  // No branch between eight digits and nine: positions in a human chromosome have either.
  const auto narrow = static_cast<std::uint32_t>(value);
  const std::uint32_t ninth = narrow / kNineDigits;
  const std::uint64_t digits = eight_digits(narrow % kNineDigits);
  *out = static_cast<char>('0' + ninth);
  const unsigned zeros = std::countr_zero(digits | ninth | std::uint64_t{1} << 56) / 8;
  const std::uint64_t text = (digits | 0x3030303030303030) >> 8 * zeros;
  out += ninth != 0;
  std::memcpy(out, &text, sizeof text);
  return out + 8 - zeros;
}

// Each number below 1000 as text, the first digit lowest:  | count:8 | third:8 | second:8 | first:8
// |
inline constexpr auto kShortNumbers = [] {
  std::array<std::uint32_t, 1000> numbers{};
  for (std::uint32_t value = 0; value < numbers.size(); ++value) {
    const std::uint32_t count = 1 + (value >= 10) + (value >= 100);
    numbers[value] = (eight_digits(value) >> 40 | 0x303030) >> 8 * (3 - count) | count << 24;
  }
  return numbers;
}();

// As put_number(), and faster where most values are below 1000.
inline char* put_short_number(char* out, std::uint64_t value) {
  if (value >= kShortNumbers.size()) [[unlikely]]
    return put_long_number(out, value);
  const std::uint32_t text = kShortNumbers[value];
  std::memcpy(out, &text, sizeof text);
  return out + (text >> 24);
}

}  // namespace kerrata
