// Builds errata trees in bounded memory, with the same words for any budget and thread count.
//
// Each list of level i + 1 is made from level i by a pass over one path's entries and a sort. Lists
// that fit are sorted in memory, many at a time; a larger one goes through the external sorter and
// is read back from a scratch file.
#pragma once

#include <cstdint>
#include <functional>

#include "stages/errata/heavy_path.hpp"
#include "stages/errata/tree_output.hpp"

namespace kerrata {

// Passes every suffix to its argument, in any order.
using SuffixSource = std::function<void(const std::function<void(const Suffix&)>&)>;

struct TreeOrder {
  TreeShape shape;
  EntryFormat format;
  std::uint32_t large_list = kLargestTree;  // lists above this size are noted in the output
};

// Appends the tree of 1 to kLargestTree suffixes, and returns the place of its level-0 list. More
// than room.most_suffixes take all threads, and must be built outside OpenMP regions. Throws
// TreeTooLarge soon after the output passes its limit.
std::uint64_t build_tree(const TreeOrder& order, std::uint32_t size, const SuffixSource& source,
                         const BuildRoom& room, TreeOutput& output);

}  // namespace kerrata
