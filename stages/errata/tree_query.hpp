// What a walk of an errata tree is given, and what it finds.
#pragma once

#include <array>
#include <cstdint>

#include "io/limits.hpp"
#include "stages/errata/tree_layout.hpp"

namespace kerrata {

// Gives the suffixes behind a tree's ids, for the comparisons of the compact level.
class SuffixReader {
 public:
  virtual Key key(std::uint64_t id, unsigned length) const = 0;

 protected:
  ~SuffixReader() = default;
};

struct Tree {
  const std::uint64_t* list;  // of level 0
  EntryFormat format;
  unsigned letter_bits;
  bool node_lists;
  unsigned levels;  // to be used, at most those stored
  const SuffixReader* suffixes;
};

struct TreeQuery {
  static constexpr std::uint8_t kNever = 255;

  Key key;
  Key wildcards;        // every bit of each letter that matches anything
  unsigned length = 0;  // at most the tree's depth
  unsigned budget = 0;
  // Mismatch i, from 0, lies at earliest[i] or deeper; if latest[i] is not kNever there is such a
  // mismatch above that depth. Both only prune: matches need not obey them.
  std::array<std::uint8_t, kMaxMismatches + 1> earliest;
  std::array<std::uint8_t, kMaxMismatches + 1> latest;

  void allow_anywhere(unsigned mismatches) {
    budget = mismatches;
    earliest.fill(0);
    latest.fill(kNever);
  }
};

// Entries that may match. If there are several, they match to the query's full length, and those
// that follow the steps have exactly `mismatches`.
struct TreeMatch {
  const std::uint64_t* entries;  // of their list
  Interval range;
  std::uint32_t step;  // the last one
  std::uint32_t mismatches;
};

}  // namespace kerrata
