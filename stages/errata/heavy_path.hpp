// Finds the heavy paths of the compact trie over sorted suffixes, by binary search.
#pragma once

#include <cstdint>
#include <vector>

#include "stages/errata/spill.hpp"
#include "stages/errata/tree_layout.hpp"

namespace kerrata {

struct Suffix {
  Key key;
  std::uint64_t id;
};

using SuffixList = Spill<Suffix>;

struct TreeShape {
  unsigned letter_bits = 2;
  unsigned depth = Key::kBits / 2;  // letters in a key
  std::uint32_t leaf_size = 32;     // B: nodes of this many entries or fewer are scanned
  unsigned levels = 0;              // after level 0
  bool compact = false;             // the last of those levels is compact (Theorem 1.1)
  bool node_lists = false;          // for wildcards (Theorem 1.3) and large alphabets
};

struct HeavyPath {
  Interval entries;
  unsigned start = 0;  // depth
  unsigned end = 0;
  Key label;
  std::vector<Stretch> nodes;
  std::vector<Child> children;  // with no distances yet

  // The path from `depth`, where all of `range` agree, down to a leaf or the end of the keys.
  static HeavyPath find(const SuffixList& suffixes, Interval range, unsigned depth,
                        const TreeShape& shape);

  Interval entries_before(std::size_t node) const {
    return node == 0 ? entries : nodes[node - 1].range();
  }
  // How many entries leave the path at the nodes [first, last).
  std::uint32_t leaving(std::size_t first, std::size_t last) const {
    return entries_before(first).size() - entries_before(last).size();
  }
};

}  // namespace kerrata
