#include "stages/query/anchors/group_search.hpp"

#include <algorithm>

namespace kerrata {

GroupSearch::GroupSearch(const StageSet& stages, const Switches& switches,
                         const AnchorView& anchors, TreeWalker& walker, Candidates& candidates)
    : text_(stages["text"]),
      anchors_(anchors),
      errata_(stages["errata"], anchors.layout()),
      levels_(std::min(errata_.levels(), switches.errata_levels)),
      walker_(walker),
      candidates_(candidates) {
  if (stages.has("grid") && switches.grid) grids_.emplace(stages);
}

Key GroupSearch::SideReader::key(std::uint64_t id, unsigned length) const {
  const Anchor anchor = search_.anchors_.layout().anchor(search_.entries_[id]);
  return Key::read(length, 2, [&](unsigned depth) {
    return side_word(search_.text_, anchor, side_, search_.route_.lookup.skip, depth);
  });
}

void GroupSearch::search(const AnchorRoute& route, const GroupTrees& trees) {
  const Lookup& lookup = route.lookup;
  const Side side = lookup.side_length(kRight) >= lookup.side_length(kLeft) ? kRight : kLeft;
  route_ = route;
  route_.walked = route_.counted = side;
  route_.depth = errata_.depth();
  task_ = lookup.task;
  trees_ = &trees;
  entries_ = anchors_.entries().data() + trees.group.first;
  format_ = trees.format();
  filter_ = lookup.filter(anchors_.layout(), trees.group.number);
  task_->used(Structure::kErrata);

  walk(side, levels_, task_->most, matches_);
  if (!needs_grid()) {
    take(matches_);
  } else if (!filled_by_sample()) {
    search_both_sides(side);
  }
  candidates_.verify();
  walker_.forget_steps();
}

void GroupSearch::walk(Side side, unsigned levels, unsigned budget,
                       std::vector<TreeMatch>& matches) {
  const SideReader reader(*this, side);
  TreeQuery query = route_.lookup.query(side, errata_.depth());
  query.budget = std::min(query.budget, budget);
  matches.clear();
  const Tree tree{errata_.words() + trees_->lists[side], format_, 2, false, levels, &reader};
  task_->examined += walker_.walk(tree, query, matches);
}

// Nothing if the match is quicker to compare with the text.
std::optional<Grid> GroupSearch::grid_for(const TreeMatch& match) const {
  if (match.range.size() <= std::max(grids_->least_list() / 16, 1U)) return std::nullopt;
  return grids_->find(match.entries - errata_.words(), trees_->group.size);
}

bool GroupSearch::needs_grid() const {
  if (!grids_ || route_.lookup.side_length(opposite(route_.walked)) == 0) return false;
  std::uint64_t entries = 0;
  for (const TreeMatch& match : matches_) entries += grid_for(match) ? match.range.size() : 0;
  return entries > grids_->least_list() / 2;
}

// A task that wants few hits is often done after a look at a few entries. If not, it starts afresh.
bool GroupSearch::filled_by_sample() {
  index_.reset(matches_);
  if (index_.size() / 4 < task_->limit) return false;
  candidates_.verify();
  const std::size_t before = task_->hits.size();
  take(matches_, 4 * task_->limit);
  if (task_->full()) return true;
  task_->hits.resize(before);
  return false;
}

// A match with `few` mismatches or fewer leaves the other side more than half of them, which level
// 0 cannot search cheaply. If there is one, all such hits are found from the other side instead.
void GroupSearch::search_both_sides(Side side) {
  task_->used(Structure::kGrid);
  const unsigned half = task_->most / 2;
  const int few = task_->most - static_cast<int>(half) - 1;
  const auto has_few = [&](const TreeMatch& match) {
    return static_cast<int>(match.mismatches) <= few && grid_for(match).has_value();
  };
  if (route_.lookup.query(opposite(side), errata_.depth()).budget <= half ||
      std::erase_if(matches_, has_few) == 0) {
    return intersect(side, half);
  }
  route_.fewest = few + 1;
  intersect(side, half);
  route_.fewest = 0;
  route_.most = few;
  route_.walked = opposite(side);
  walk(opposite(side), levels_, task_->most, matches_);
  intersect(opposite(side), few);
}

// Takes matches_, which are on `side`; large ones only where the other side may match too.
void GroupSearch::intersect(Side side, unsigned most_on_other_side) {
  constexpr std::size_t kMostKept = 1 << 14;
  const std::uint64_t* other_entries =
      list_entries(errata_.words() + trees_->lists[opposite(side)]);
  kept_.clear();
  for (int budget = -1, mismatches = 0; mismatches <= task_->most; ++mismatches) {
    for (const TreeMatch& match : matches_) {
      if (static_cast<int>(match.mismatches) != mismatches) continue;
      const std::optional<Grid> grid = grid_for(match);
      if (!grid) {
        kept_.push_back(match);
        continue;
      }
      const int left = std::min<int>(most_on_other_side, task_->most - mismatches);
      if (left != budget) find_ranks(opposite(side), budget = left);
      const std::uint64_t nodes = grid->report(match.range, ranks_, [&](std::uint32_t rank) {
        kept_.push_back({other_entries, {rank, rank + 1}, match.step, match.mismatches});
        if (kept_.size() < kMostKept) return;
        take(kept_);
        kept_.clear();
      });
      task_->examined += nodes;
    }
  }
  take(kept_);
}

void GroupSearch::find_ranks(Side side, unsigned budget) {
  walk(side, 0, budget, others_);
  std::sort(others_.begin(), others_.end(),
            [](const TreeMatch& a, const TreeMatch& b) { return a.range.begin < b.range.begin; });
  ranks_.clear();
  for (const TreeMatch& match : others_) {
    if (!ranks_.empty() && ranks_.back().end == match.range.begin) {
      ranks_.back().end = match.range.end;
    } else {
      ranks_.push_back(match.range);
    }
  }
}

void GroupSearch::take_entry(std::uint32_t route, std::uint64_t entry, std::uint32_t step) {
  if (filter_.passes(entry)) candidates_.add(route, anchors_.layout().anchor(entry), step);
}

// An entry of a match of one was counted as examined when its leaf was scanned.
void GroupSearch::take(std::span<const TreeMatch> matches, std::uint64_t tries) {
  constexpr std::uint32_t kAhead = 16;
  if (matches.empty() || task_->full()) return;
  const std::uint32_t route = candidates_.add_route(route_);
  const auto entry = [&](const TreeMatch& match, std::uint32_t index) {
    return entries_ + format_.id(match.entries, index);
  };
  for (const TreeMatch& match : matches) prefetch(entry(match, match.range.begin));
  index_.reset(matches);
  if (Candidates::may_stop(*task_, index_.size())) {
    return candidates_.sample(*task_, index_.size(), tries, [&](std::uint64_t number) {
      const MatchIndex::Place place = index_[number];
      const TreeMatch& match = matches[place.match];
      task_->examined += match.range.size() > 1;
      take_entry(route, *entry(match, place.entry), match.step);
    });
  }
  for (const TreeMatch& match : matches) {
    if (match.range.size() > 1) task_->examined += match.range.size();
    for (std::uint32_t i = match.range.begin; i < match.range.end; ++i) {
      if (i + kAhead < match.range.end) prefetch(entry(match, i + kAhead));
      take_entry(route, *entry(match, i), match.step);
    }
  }
}

}  // namespace kerrata
