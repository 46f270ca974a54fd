// Finds the heavy paths of the compact trie over sorted suffixes, by binary search.
#pragma once

#include <cstdint>
#include <vector>

#include "io/store/spill.hpp"
#include "stages/errata/tree_form.hpp"

namespace kerrata {

struct Suffix {
  Key key;
  std::uint64_t id;

  // As the radix sort sees it.
  static constexpr std::size_t size() { return Key::kWords + 1; }
  std::uint64_t operator[](std::size_t word) const {
    return word < Key::kWords ? key.words[word] : id;
  }
};

using SuffixList = Spill<Suffix>;

struct TreeShape : TreeForm {
  unsigned letter_bits = 2;
  bool node_lists = false;  // for wildcards (Theorem 1.3) and large alphabets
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
