// How ties are broken. Every hit draws a lot, independently and from the exponential distribution,
// and the lowest lots of a stratum win. So each hit is equally likely, whatever found it and when.
//
// That distribution lets a search stop early: a large set can be drawn in the order of its lots,
// and what is left of it at any point has that point's lot plus a fresh one.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#include "io/store/bits.hpp"

namespace kerrata {

inline constexpr double kAnyLot = std::numeric_limits<double>::infinity();

// Random bits, the same for the same seed and number.
inline std::uint64_t random_bits(std::uint64_t seed, std::uint64_t number) {
  return scramble(scramble(number + 1) + seed);
}

inline double fresh_lot(std::uint64_t bits) {
  return -std::log(static_cast<double>((bits >> 11) + 1) * 0x1p-53);
}

// Above any fresh lot. So where each point of a loss adds this much, the smaller loss always wins.
inline constexpr float kLotAPoint = 64;

// What is known of a hit's lot when it is found: that it is `least`, or that plus a fresh one.
struct Lot {
  float least = 0;
  bool exact = false;
};

}  // namespace kerrata
