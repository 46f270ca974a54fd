// Errata trees on both sides of each large group of anchors (Theorem 1.5). Level 0 of the two trees
// is the group sorted by suffix and by reversed prefix. An id is an entry's index in its group.
//
// Plan: errata.bytes, the most that this stage and the grid may take; errata.depth, errata.levels,
// errata.leaf_size, errata.compact and errata.least_group, the richest form to try; and
// errata.large_list, the size above which a list is noted for the grid.
#pragma once

#include <cstdint>
#include <span>

#include "stages/anchors/anchor_census.hpp"
#include "stages/anchors/anchors.hpp"
#include "stages/errata/tree_layout.hpp"

namespace kerrata {

extern const Stage kErrataStage;

// What the planned form, with its grids, takes for repeat families like those of a genome.
std::uint64_t expected_errata_bytes(const Settings& plan, const AnchorCensus& census);

// Larger groups get no grid, whose builder holds one rank for each entry of a group.
inline constexpr std::uint64_t kLargestGridGroup = std::uint64_t{1} << 23;

struct GroupTrees {
  Group group;
  std::uint64_t lists[2];  // by Side: the place of level 0 among the words

  EntryFormat format() const { return EntryFormat::for_ids(group.size - 1, 2); }
};

class ErrataView {
 public:
  ErrataView(const StageReader& stage, const EntryLayout& layout)
      : words_(stage.array<std::uint64_t>("trees").data()),
        groups_(stage.array<GroupTrees>("groups").data()),
        slots_(stage.array<std::uint32_t>("slots").data()),
        slot_shift_(layout.group_bits() - stage.fact("slot_bits")),
        least_group_(stage.fact("least_group")),
        depth_(stage.fact("depth")),
        levels_(stage.fact("levels")) {}

  // Smaller groups have no trees.
  std::uint64_t least_group() const { return least_group_; }
  unsigned depth() const { return depth_; }
  unsigned levels() const { return levels_; }
  const std::uint64_t* words() const { return words_; }

  void prefetch_slot(std::uint64_t group) const { prefetch(slots_ + (group >> slot_shift_)); }
  // Null if the group has no trees.
  const GroupTrees* find(std::uint64_t group) const {
    const std::uint32_t* slot = slots_ + (group >> slot_shift_);
    for (std::uint32_t i = slot[0]; i < slot[1]; ++i) {
      if (groups_[i].group.number == group) return groups_ + i;
    }
    return nullptr;
  }

 private:
  const std::uint64_t* words_;
  const GroupTrees* groups_;
  const std::uint32_t* slots_;  // the first group of each range of group numbers
  unsigned slot_shift_;
  std::uint64_t least_group_;
  unsigned depth_;
  unsigned levels_;
};

}  // namespace kerrata
