// Builds the two trees of one group of anchors.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "stages/errata/errata.hpp"
#include "stages/errata/tree_builder.hpp"
#include "stages/parallel.hpp"

namespace kerrata {

struct BuiltGroup {
  GroupTrees trees;  // with places in `output`
  TreeOutput output;
  std::uint64_t bytes;  // in the index, with its grids
};

class GroupBuilder {
 public:
  GroupBuilder(const BuildContext& context, const BuildRoom& room);

  // The words of output that building a group may hold in memory.
  std::size_t held_words(const Group& group) const;
  // Such a group takes all threads, and must be built outside OpenMP regions.
  bool needs_all_threads(const Group& group) const { return group.size > room_.most_suffixes; }

  // Nothing if it takes more than `most_bytes`. With a `stride`, only every such entry is used.
  std::optional<BuiltGroup> build(const Group& group, const ErrataParameters& form,
                                  std::uint64_t most_bytes, std::uint64_t stride = 1) const;

  // Calls take(i, result) for each of `groups` in order, with the result of work(i). The work runs
  // on all threads.
  template <class Work, class Take>
  void for_each(std::span<const Group> groups, Work work, Take take) const;

 private:
  const BuildRoom& room_;
  TextView text_;
  EntryLayout layout_;
  InputFile entries_;
  unsigned fragment_;
};

template <class Work, class Take>
void GroupBuilder::for_each(std::span<const Group> groups, Work work, Take take) const {
  std::vector<std::optional<BuiltGroup>> built;
  for (std::size_t begin = 0, end = 0; begin < groups.size(); begin = end) {
    std::size_t held = 0;
    while (end < groups.size() && !needs_all_threads(groups[end]) &&
           (held += held_words(groups[end])) <= room_.outputs() * room_.most_words) {
      ++end;
    }
    built.clear();
    if (end == begin) {
      built.push_back(work(end++));
    } else {
      built.resize(end - begin);
      parallel_for(built.size(), room_.threads,
                   [&](std::size_t i, int) { built[i] = work(begin + i); });
    }
    for (std::size_t i = 0; i < built.size(); ++i) take(begin + i, built[i]);
  }
}

}  // namespace kerrata
