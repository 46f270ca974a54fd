// Errata trees on both sides of each large group of anchors (Theorem 1.5). Level 0 of the two trees
// is the group sorted by suffix and by reversed prefix. An id is an entry's index in its group.
#pragma once

#include <cstdint>
#include <span>

#include "stages/anchors/anchor_table.hpp"
#include "stages/errata/tree_form.hpp"

namespace kerrata {

extern const Stage kErrataStage;

struct GroupForm : TreeForm {
  std::uint64_t least_group = 128;  // smaller groups get no trees

  void each_field(auto&& visit) {
    TreeForm::each_field(visit);
    visit("least_group", least_group, 2, kLargestTree);
  }
};

// The form is the richest to try: the builder finds out for itself what fits.
struct ErrataParameters : GroupForm {
  static constexpr std::uint64_t kLeastBytes = 4 << 10;

  std::uint32_t large_list = kLargestTree;  // lists above this size are noted for the grid
  std::uint64_t bytes = 0;                  // the most that this stage and the grid may take
  std::uint64_t expected_bytes = 0;

  void each_field(auto&& visit) {
    GroupForm::each_field(visit);
    visit("large_list", large_list, 1, kLargestTree);
    visit("bytes", bytes, 0, low_bits(60));
    visit("expected_bytes", expected_bytes, 0, low_bits(60));
  }
  // Nothing if `allowance` is too small to be of use.
  static std::optional<ErrataParameters> propose(const Plan& plan, std::uint64_t allowance,
                                                 bool grid);
  // Sets expected_bytes to what the form, with its grids, takes for families like a genome's.
  void expect(const AnchorCensus& census);
  std::string explain(const Plan& plan) const;
};

// With LevelFacts. A large group may have a poorer form.
struct ErrataFacts : GroupForm {
  unsigned slot_bits = 0;
  std::uint64_t groups = 0;

  void each_field(auto&& visit) {
    GroupForm::each_field(visit);
    visit("slot_bits", slot_bits);
    visit("groups", groups);
  }
};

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
        facts_(stage.facts<ErrataFacts>()),
        slot_shift_(layout.group_bits() - facts_.slot_bits) {}

  // Smaller groups have no trees.
  std::uint64_t least_group() const { return facts_.least_group; }
  unsigned depth() const { return facts_.depth; }
  unsigned levels() const { return facts_.levels; }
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
  ErrataFacts facts_;
  unsigned slot_shift_;
};

}  // namespace kerrata
