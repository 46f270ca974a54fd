// 2D range reporting between the two sides of a group of anchors (Theorem 1.5).
//
// Each large list, of any level and either side, has a grid of points (index in the list, rank of
// the same anchor on level 0 of the other side). Whichever way k mismatches split, one side has at
// most k / 2, and is cheap to search on level 0; so these grids serve every split.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>

#include "stages/errata/tree_output.hpp"
#include "stages/stage.hpp"

namespace kerrata {

extern const Stage kGridStage;

struct GridParameters {
  std::uint32_t least_list = kLargestTree;  // repeats errata.large_list

  void each_field(auto&& visit) { visit("least_list", least_list, 1, kLargestTree); }
  void validate(const Plan& plan) const;
};

struct GridFacts : GridParameters {
  std::uint64_t entries = 0;

  void each_field(auto&& visit) {
    GridParameters::each_field(visit);
    visit("entries", entries);
  }
};

class Grid {
 public:
  Grid(const std::uint64_t* words, std::uint32_t list_size, std::uint64_t group_size)
      : words_(words), size_(list_size), levels_(bits_for(group_size - 1)) {}

  // Calls visit(rank) for each entry of `range` whose rank is in one of `ranks`, which ascend and
  // are disjoint. Returns the nodes it looked at.
  template <class Visit>
  std::uint64_t report(Interval range, std::span<const Interval> ranks, Visit visit) const {
    std::uint64_t nodes = 0;
    while (range.size() > 0) {
      const std::uint32_t block = range.begin / kGridBlock;
      const std::uint32_t begin = range.begin % kGridBlock;
      const std::uint32_t count = std::min(range.size(), kGridBlock - begin);
      const GridMatrix matrix(words_ + block * GridMatrix::words(kGridBlock, levels_),
                              std::min(kGridBlock, size_ - block * kGridBlock), levels_);
      nodes += matrix.report({begin, begin + count}, ranks,
                             [&](std::uint32_t rank, Interval) { visit(rank); });
      range.begin += count;
    }
    return nodes;
  }

 private:
  const std::uint64_t* words_;
  std::uint32_t size_;
  unsigned levels_;
};

class GridView {
 public:
  explicit GridView(const StageSet& stages);

  // Smaller lists have no grid.
  std::uint32_t least_list() const { return least_list_; }
  // `entries` is the place of a list's entries among the words of the errata stage.
  std::optional<Grid> find(std::uint64_t entries, std::uint64_t group_size) const;

 private:
  std::span<const LargeList> lists_;
  const std::uint64_t* starts_;  // of each list's grid, among the words
  const std::uint64_t* words_;
  std::uint32_t least_list_;
};

}  // namespace kerrata
