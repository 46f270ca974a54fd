// Searches a large group of anchors through its errata trees and grids (Theorem 1.5).
//
// The longer side is walked first. If that leaves few entries, they are compared with the text. If
// many match the whole side, the grid keeps those that also match the other side. The side with at
// most k / 2 mismatches is searched on level 0 for that, and the other through the levels.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "stages/errata/errata.hpp"
#include "stages/grid/grid.hpp"
#include "stages/query/anchors/routes.hpp"

namespace kerrata {

class GroupSearch {
 public:
  GroupSearch(const StageSet& stages, const Switches& switches, const AnchorView& anchors,
              TreeWalker& walker, AnchorRoutes& routes, Verifier& verifier);

  const ErrataView& errata() const { return errata_; }

  // Offers the route's candidates. The walker's steps must last until they are verified.
  void search(const AnchorRoute& route, const GroupTrees& trees);

 private:
  // Leads from the entries of a group's trees to its anchors.
  struct GroupEntries {
    const std::uint64_t* first;
    EntryFormat format;
    EntryFilter filter;

    const std::uint64_t* of(const TreeMatch& match, std::uint32_t index) const {
      return first + format.id(match.entries, match.range.begin + index);
    }
  };

  struct Queued {
    const std::uint64_t* entry;
    std::uint32_t step;
  };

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
  bool grid_pays();
  void search_both_sides(Side side);
  void intersect(Side side, unsigned most_on_other_side);
  void find_ranks(Side side, unsigned budget);
  void offer(std::span<const TreeMatch> matches);
  void drain(const EntryFilter& filter, std::uint32_t route);

  TextView text_;
  const AnchorView& anchors_;
  ErrataView errata_;
  std::optional<GridView> grids_;
  unsigned levels_;
  TreeWalker& walker_;
  AnchorRoutes& routes_;
  Verifier& verifier_;

  // The search in hand.
  AnchorRoute route_{};
  Task* task_ = nullptr;
  const GroupTrees* trees_ = nullptr;
  GroupEntries group_{};
  std::vector<TreeMatch> matches_;
  std::vector<TreeMatch> others_;
  std::vector<TreeMatch> kept_;
  std::vector<Interval> ranks_;
  std::array<Queued, 256> queue_;  // all of one route
  std::size_t queued_ = 0;
};

}  // namespace kerrata
