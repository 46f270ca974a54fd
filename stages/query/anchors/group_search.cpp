#include "stages/query/anchors/group_search.hpp"

#include <algorithm>
#include <utility>

namespace kerrata {

GroupSearch::GroupSearch(const StageSet& stages, const Switches& switches,
                         const AnchorView& anchors, TreeWalker& walker, AnchorRoutes& routes,
                         Verifier& verifier)
    : text_(stages["text"]),
      anchors_(anchors),
      errata_(stages["errata"], anchors.layout()),
      levels_(std::min(errata_.levels(), switches.errata_levels)),
      walker_(walker),
      routes_(routes),
      verifier_(verifier) {
  if (stages.has("grid") && switches.grid) grids_.emplace(stages);
}

Key GroupSearch::SideReader::key(std::uint64_t id, unsigned length) const {
  const Anchor anchor = search_.anchors_.layout().anchor(search_.group_.first[id]);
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
  queued_ = 0;  // an exception may have left some
  trees_ = &trees;
  group_ = {anchors_.words() + trees.group.first, trees.format(),
            lookup.filter(anchors_.layout(), trees.group.number)};
  task_->used(Structure::kErrata);

  walk(side, levels_, task_->most, matches_);
  if (grid_pays()) {
    search_both_sides(side);
  } else {
    offer(matches_);
  }
}

void GroupSearch::walk(Side side, unsigned levels, unsigned budget,
                       std::vector<TreeMatch>& matches) {
  const SideReader reader(*this, side);
  TreeQuery query = route_.lookup.query(side, errata_.depth());
  query.budget = std::min(query.budget, budget);
  matches.clear();
  const Tree tree{errata_.words() + trees_->lists[side], group_.format, 2, false, levels, &reader};
  task_->examined += walker_.walk(tree, query, matches);
}

// Nothing if the match is quicker to compare with the text.
std::optional<Grid> GroupSearch::grid_for(const TreeMatch& match) const {
  if (match.range.size() <= std::max(grids_->least_list() / 16, 1U)) return std::nullopt;
  return grids_->find(match.entries - errata_.words(), trees_->group.size);
}

// It does if it can turn many entries away: so not where a look at a few finds hits.
bool GroupSearch::grid_pays() {
  constexpr std::uint64_t kLooks = 16;
  constexpr unsigned kEnoughNear = 4;
  if (!grids_ || route_.lookup.side_length(opposite(route_.walked)) == 0) return false;
  std::uint64_t entries = 0;
  const TreeMatch* largest = matches_.data();
  for (const TreeMatch& match : matches_) {
    entries += grid_for(match) ? match.range.size() : 0;
    if (match.range.size() > largest->range.size()) largest = &match;
  }
  if (entries <= grids_->least_list() / 2) return false;
  if (!task_->selector.limited()) return true;
  const std::uint32_t route = routes_.add(route_);
  unsigned near = 0;
  for (std::uint64_t look = 0; look < kLooks; ++look) {
    const std::uint64_t entry = *group_.of(*largest, largest->range.size() * look / kLooks);
    near += group_.filter.passes(entry) &&
            verifier_.is_near(route_.lookup.candidate(route, anchors_.layout().anchor(entry)));
  }
  return near < kEnoughNear;
}

// Level 0 of the other side can be searched cheaply for at most half of the k mismatches. That
// serves each match that leaves no more. If a large match does leave more, all hits with so few
// mismatches on this side are found the other way round.
void GroupSearch::search_both_sides(Side side) {
  task_->used(Structure::kGrid);
  const Side other = opposite(side);
  const unsigned half = task_->most / 2;
  const int few = task_->most - static_cast<int>(half) - 1;
  const auto leaves_too_many = [&](const TreeMatch& match) {
    return static_cast<int>(match.mismatches) <= few && grid_for(match).has_value();
  };
  const bool other_may_have_more = route_.lookup.query(other, errata_.depth()).budget > half;
  const bool both_ways = other_may_have_more && std::erase_if(matches_, leaves_too_many) > 0;
  if (both_ways) route_.fewest = few + 1;
  intersect(side, half);
  if (!both_ways) return;

  route_.fewest = 0;
  route_.most = few;
  route_.walked = other;
  walk(other, levels_, task_->most, matches_);
  intersect(other, few);
}

// Offers matches_, which are on `side`; large ones only where the other side may match too.
void GroupSearch::intersect(Side side, unsigned most_on_other_side) {
  constexpr std::size_t kMostKept = 1 << 14;
  const std::uint64_t* other_entries =
      list_entries(errata_.words() + trees_->lists[opposite(side)]);
  std::stable_sort(matches_.begin(), matches_.end(), [](const TreeMatch& a, const TreeMatch& b) {
    return a.mismatches < b.mismatches;
  });
  kept_.clear();
  std::optional<unsigned> budget_of_ranks;
  for (const TreeMatch& match : matches_) {
    const std::optional<Grid> grid = grid_for(match);
    if (!grid) {
      kept_.push_back(match);
      continue;
    }
    const unsigned budget = std::min(most_on_other_side, task_->most - match.mismatches);
    if (std::exchange(budget_of_ranks, budget) != budget) find_ranks(opposite(side), budget);
    const std::uint64_t nodes = grid->report(match.range, ranks_, [&](std::uint32_t rank) {
      kept_.push_back({other_entries, {rank, rank + 1}, match.step, match.mismatches});
      if (kept_.size() < kMostKept) return;
      offer(kept_);
      kept_.clear();
    });
    task_->examined += nodes;
  }
  offer(kept_);
}

// The ranks on level 0 of the entries that match one side, as ascending intervals.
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

void GroupSearch::offer(std::span<const TreeMatch> matches) {
  if (matches.empty()) return;
  const std::uint32_t route = routes_.add(route_);
  for (const TreeMatch& match : matches) {
    // A match of one entry was counted when its leaf was scanned.
    const auto enqueue = [=, this, task = task_, group = group_](auto begin, auto end) {
      if (match.range.size() > 1) task->examined += end - begin;
      for (std::uint64_t i = begin; i < end; ++i) {
        queue_[queued_++] = {group.of(match, i), match.step};
        if (queued_ == queue_.size()) drain(group.filter, route);
      }
    };
    if (!Lottery::takes(*task_, match.range.size())) {
      sweep(*task_, match.range.size(), enqueue);
      continue;
    }
    drain(group_.filter, route);
    verifier_.add_range(*task_, match.range.size(),
                        [=, this, filter = group_.filter](auto begin, auto end) {
                          enqueue(begin, end);
                          drain(filter, route);
                        });
  }
  drain(group_.filter, route);
}

// Each kind of miss has a short loop of its own, so that many are under way at once.
void GroupSearch::drain(const EntryFilter& filter, std::uint32_t route) {
  const std::span<const Queued> all(queue_.data(), std::exchange(queued_, 0));
  for (const Queued& one : all) prefetch(one.entry);
  std::size_t count = 0;
  for (const Queued one : all) {
    queue_[count] = one;
    count += filter.passes(*one.entry);
  }
  const EntryLayout layout = anchors_.layout();
  const Lookup lookup = routes_[route].lookup;
  for (const Queued& one : all.first(count))
    verifier_.add(lookup.candidate(route, layout.anchor(*one.entry), one.step));
}

}  // namespace kerrata
