// Compares a read with the letters stored in anchor entries, without touching the text.
#pragma once

#include <cstdint>
#include <span>

#include "stages/anchors/anchor.hpp"

namespace kerrata {

struct EntryFilter {
  std::uint64_t value;
  std::uint64_t exact;    // bits that must equal the value's
  std::uint64_t counted;  // marks of the bases that may differ...
  std::uint64_t budget;   // ...this many times

  static EntryFilter of_group(std::uint64_t group) {
    return {EntryLayout::check(group), high_bits(EntryLayout::kCheckBits), 0, 0};
  }
  bool passes(std::uint64_t entry) const {
    const std::uint64_t differing = std::popcount(differing_letters(entry, value, 2) & counted);
    return (((entry ^ value) & exact) == 0) & (differing <= budget);
  }
};

// Copies the entries that pass to `out`, which has room for all, in order. Returns how many.
std::size_t scan_entries(std::span<const std::uint64_t> entries, const EntryFilter& filter,
                         std::uint64_t* out);

}  // namespace kerrata
