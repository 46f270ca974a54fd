// Searches a large group of anchors through its errata trees and grids (Theorem 1.5).
//
// The longer side is walked first. If that leaves few entries, they are compared with the text. If
// many match the whole side, the grid keeps those that also match the other side. The side with at
// most k / 2 mismatches is searched on level 0 for that, and the other through the levels.
#pragma once

#include <optional>
#include <vector>

#include "stages/errata/errata.hpp"
#include "stages/errata/match_index.hpp"
#include "stages/grid/grid.hpp"
#include "stages/query/anchors/candidates.hpp"

namespace kerrata {

class GroupSearch {
 public:
  // The switches errata.levels=N and grid=0 leave levels or the grid unused.
  GroupSearch(const StageSet& stages, const Switches& switches, const AnchorView& anchors,
              TreeWalker& walker, Candidates& candidates);

  const ErrataView& errata() const { return errata_; }

  // Reports the route's hits before it returns.
  void search(const AnchorRoute& route, const GroupTrees& trees);

 private:
  class SideReader final : public SuffixReader {
   public:
    SideReader(const GroupSearch& search, Side side) : search_(search), side_(side) {}
    Key key(std::uint64_t id, unsigned length) const override;

   private:
    const GroupSearch& search_;
    Side side_;
  };

  void walk(Side side, unsigned levels, unsigned budget, std::vector<TreeMatch>& matches);
  std::optional<Grid> grid_for(const TreeMatch& match) const;
  bool needs_grid() const;
  bool filled_by_sample();
  void search_both_sides(Side side);
  void intersect(Side side, unsigned most_on_other_side);
  void find_ranks(Side side, unsigned budget);
  void take(std::span<const TreeMatch> matches, std::uint64_t tries = Task::kNoLimit);
  void take_entry(std::uint32_t route, std::uint64_t entry, std::uint32_t step);

  TextView text_;
  const AnchorView& anchors_;
  ErrataView errata_;
  std::optional<GridView> grids_;
  unsigned levels_;
  TreeWalker& walker_;
  Candidates& candidates_;

  // The search in hand.
  AnchorRoute route_{};
  Task* task_ = nullptr;
  const GroupTrees* trees_ = nullptr;
  const std::uint64_t* entries_ = nullptr;
  EntryFormat format_{};
  EntryFilter filter_{};
  std::vector<TreeMatch> matches_;
  std::vector<TreeMatch> others_;
  std::vector<TreeMatch> kept_;
  std::vector<Interval> ranks_;
  MatchIndex index_;
};

}  // namespace kerrata
