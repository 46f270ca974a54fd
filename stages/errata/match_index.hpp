// Numbers the entries of a walk's matches, so that they can be visited in any order.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "stages/errata/tree_walker.hpp"

namespace kerrata {

class MatchIndex {
 public:
  struct Place {
    std::size_t match;
    std::uint32_t entry;  // in the match's list
  };

  void reset(std::span<const TreeMatch> matches) {
    matches_ = matches;
    starts_.assign(1, 0);
    for (const TreeMatch& match : matches) starts_.push_back(starts_.back() + match.range.size());
  }

  std::uint64_t size() const { return starts_.back(); }
  Place operator[](std::uint64_t number) const {
    const std::size_t match =
        std::upper_bound(starts_.begin(), starts_.end(), number) - starts_.begin() - 1;
    return {match,
            static_cast<std::uint32_t>(matches_[match].range.begin + (number - starts_[match]))};
  }

 private:
  std::span<const TreeMatch> matches_;
  std::vector<std::uint64_t> starts_;
};

}  // namespace kerrata
