// The parameters and the facts that both stages with errata trees have.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "stages/errata/tree_layout.hpp"

namespace kerrata {

struct TreeForm {
  unsigned depth = 32;           // letters in a key
  std::uint32_t leaf_size = 32;  // B: nodes of this many entries or fewer are scanned
  unsigned levels = 0;           // after level 0
  bool compact = false;          // the last of those levels is compact (Theorem 1.1)

  void each_field(auto&& visit) {
    visit("depth", depth, 1, Key::kBits / 2);
    visit("leaf_size", leaf_size, 1, kLargestTree);
    visit("levels", levels, 0, kMaxLevels);
    visit("compact", compact, 0, 1);
  }
  // Makes the last level compact, or drops it if it is. There must be one.
  void shrink() {
    levels -= compact;
    compact = !compact;
  }
};

// Empty levels have no values.
struct LevelFacts {
  std::optional<std::uint64_t> all_entries;
  std::array<std::optional<std::uint64_t>, kMaxLevels + 1> entries;
  std::array<std::optional<std::uint64_t>, kMaxLevels + 1> bytes;

  void each_field(auto&& visit) {
    visit("entries", all_entries);
    for (unsigned level = 0; level <= kMaxLevels; ++level) {
      visit("level_" + std::to_string(level) + ".entries", entries[level]);
      visit("level_" + std::to_string(level) + ".bytes", bytes[level]);
    }
  }
};

}  // namespace kerrata
