#include "stages/errata/tree_walker.hpp"

#include <algorithm>
#include <cassert>

#include "stages/errata/compact_list.hpp"

namespace kerrata {

// Paths wait in a queue and leaves until the end, so that each is prefetched well before its turn.
std::uint64_t TreeWalker::walk(const Tree& tree, const TreeQuery& query,
                               std::vector<TreeMatch>& matches) {
  assert(query.length * tree.letter_bits <= Key::kBits && query.budget <= kMaxMismatches);
  tree_ = &tree;
  query_ = &query;
  bits_ = tree.letter_bits;
  matches_ = &matches;
  examined_ = 0;
  visits_.assign(1, {query.key, list_root(tree.list), nullptr});
  leaves_.clear();
  for (std::size_t i = 0; i < visits_.size(); ++i) walk_path(visits_[i]);
  for (const Leaf& leaf : leaves_) scan(leaf);
  return examined_ + visits_.size();
}

void TreeWalker::queue(const Visit& visit) {
  assert(visit.mismatches <= query_->budget && visit.level <= tree_->levels);
  prefetch(visit.path);
  prefetch(visit.path + 8);
  visits_.push_back(visit);
}

// The least depth at which the visit may have its next mismatch.
unsigned TreeWalker::first_mismatch_depth(const Visit& visit) const {
  if (visit.mismatches == query_->budget) return TreeQuery::kNever;
  return std::max(visit.floor, query_->earliest[visit.mismatches]);
}

unsigned TreeWalker::next_wildcard(unsigned begin, unsigned end) const {
  return first_set_depth(begin, end, bits_, [&](unsigned i) { return query_->wildcards.words[i]; });
}

// Each round takes a stretch [begin, depth) over which the pattern agrees with the path.
void TreeWalker::walk_path(Visit visit) {
  if (visit.entries == nullptr) visit.entries = list_entries(visit.path - 1);
  const Path path(visit.path, visit.start, bits_);
  const unsigned end = std::min(query_->length, path.end_depth());
  for (unsigned begin = visit.start;;) {
    const unsigned wildcard = next_wildcard(std::max<unsigned>(begin, visit.floor), end);
    const unsigned depth = path.first_difference(visit.key, begin, wildcard);
    const unsigned earliest = first_mismatch_depth(visit);
    const unsigned latest = query_->latest[visit.mismatches];
    take_leavers(visit, path, std::max(begin, earliest), std::min(depth, latest));
    if (depth >= latest) return;

    const unsigned node = path.node_from(depth);
    if (depth == query_->length) return matches_->push_back(visit.match(path.entries_before(node)));
    if (depth == end) return add_leaf(visit, path.entries_before(node), depth);

    const Turn turn = depth == wildcard   ? Turn::kFree
                      : depth >= earliest ? Turn::kMismatch
                                          : Turn::kOwn;
    if (node < path.nodes().size() && path.nodes()[node].depth() == depth)
      branch(visit, path, node, turn);
    if (turn == Turn::kOwn) return;

    // Keep to the path.
    const unsigned letter = path.letter(depth);
    const unsigned number = turn == Turn::kFree ? kWildcard : visit.mismatches++;
    visit.key.set_letter(depth, bits_, letter);
    visit.step = add_step({visit.step, number, depth, depth + 1, 0, static_cast<int>(letter)});
    visit.floor = begin = depth + 1;
  }
}

// Takes, for a mismatch, the entries that leave the path in [begin, end), where the pattern stays.
void TreeWalker::take_leavers(const Visit& visit, const Path& path, unsigned begin, unsigned end) {
  constexpr std::uint32_t kFewEntries = 8;  // are quicker to scan where they are
  if (begin >= end) return;
  const unsigned first = path.node_from(begin);
  const unsigned last = path.node_from(end);
  if (first == last) return;
  const bool few =
      last - first <= 2 && !path.compact() &&
      path.entries_before(first).size() - path.entries_before(last).size() <= kFewEntries;
  const Step step{visit.step, visit.mismatches, begin, end, visit.start, -1, visit.path};
  if (!few && enter_list(visit, path, path.list(), step)) return;
  for (unsigned node = first; node < last; ++node) branch(visit, path, node, Turn::kMismatch);
}

// Takes the light children of a node that `turn` allows, all at once if the node has a list.
void TreeWalker::branch(const Visit& visit, const Path& path, unsigned node, Turn turn) {
  if (turn == Turn::kOwn) return take_own_child(visit, path, node);
  const unsigned depth = path.nodes()[node].depth();
  const Step step{visit.step, turn == Turn::kFree ? kWildcard : visit.mismatches, depth, depth + 1};
  const bool has_list = tree_->node_lists && visit.level < tree_->levels;
  if (!has_list || !enter_list(visit, path, path.node_list(node), step)) {
    take_all_children(visit, path, node, turn);
  } else if (turn == Turn::kMismatch) {
    take_own_child(visit, path, node);  // which needs no mismatch
  }
}

// The light child with the pattern's letter has a path, or lies among the leaves between two paths.
void TreeWalker::take_own_child(const Visit& visit, const Path& path, unsigned node) {
  constexpr std::uint32_t kWorthSearching = 24;
  const unsigned depth = path.nodes()[node].depth();
  const unsigned letter = visit.key.letter(depth, bits_);
  if (letter == path.letter(depth)) return;
  Interval leaves = path.light_entries(node)[letter > path.letter(depth)];
  for (const Child& child : path.children_at(depth)) {
    if (child.letter == letter) return descend(visit, path, child, false);
    if (child.letter < letter) leaves.begin = std::max(leaves.begin, child.stretch.range().end);
    if (child.letter > letter) leaves.end = std::min(leaves.end, child.stretch.range().begin);
  }
  if (leaves.size() > kWorthSearching) {
    leaves = equal_range(leaves, [&](std::uint32_t i) {
      ++examined_;
      return tree_->format.letters(visit.entries, i) >> (64 - bits_) <=> letter;
    });
  }
  add_leaf(visit, leaves, depth, 1);
}

void TreeWalker::take_all_children(const Visit& visit, const Path& path, unsigned node, Turn turn) {
  const unsigned depth = path.nodes()[node].depth();
  const unsigned letter = visit.key.letter(depth, bits_);
  const std::span<const Child> children = path.children_at(depth);
  auto child = children.begin();
  for (Interval rest : path.light_entries(node)) {
    for (; child != children.end() && child->stretch.range().end <= rest.end; ++child) {
      add_leaf(visit, {rest.begin, child->stretch.range().begin}, depth);
      descend(visit, path, *child, turn == Turn::kMismatch && child->letter != letter);
      rest.begin = child->stretch.range().end;
    }
    add_leaf(visit, rest, depth);
  }
}

void TreeWalker::descend(Visit visit, const Path& path, const Child& child, bool mismatch) {
  const unsigned depth = child.stretch.depth();
  if (mismatch) visit.step = add_step({visit.step, visit.mismatches++, depth, depth + 1});
  visit.path = path.before(child.distance);
  visit.start = depth + 1;
  queue(visit);
}

// Goes on in a list of the next level, a path's or a node's, if it is there and can serve.
bool TreeWalker::enter_list(Visit visit, const Path& path, const std::uint64_t* list,
                            const Step& step) {
  if (list == nullptr || visit.level == tree_->levels) return false;
  visit.mismatches += step.mismatch != kWildcard;
  visit.floor = step.begin + 1;
  if (step.path == nullptr) visit.start = step.end;
  const unsigned length = query_->length;
  if (path.compact() &&  // it answers exact queries only
      (visit.mismatches < query_->budget || next_wildcard(visit.floor, length) < length))
    return false;
  visit.step = add_step(step);
  if (path.compact()) {
    search_compact(visit, path, list, step);
  } else {
    visit.path = list_root(list);
    visit.entries = nullptr;
    ++visit.level;
    queue(visit);
  }
  return true;
}

void TreeWalker::search_compact(const Visit& visit, const Path& path, const std::uint64_t* list,
                                Step step) {
  const unsigned length = query_->length;
  const unsigned first = step.path ? 0 : path.node_from(step.begin);
  const unsigned last = step.path ? path.nodes().size() : first + 1;
  const CompactList compact(list, path.entries_before(first), path.entries_before(last));
  const Interval near =
      compact.near(visit.key.word(visit.start, bits_), (length - visit.start) * bits_);
  const Interval found = equal_range(near, [&](std::uint32_t i) {
    ++examined_;
    Key key =
        tree_->suffixes->key(tree_->format.id(visit.entries, compact.parent_index(i)), length);
    change_as_listed(key, length, bits_, visit.step);
    const unsigned depth = first_difference(key, visit.key, visit.start, length, bits_);
    if (depth == length) return std::strong_ordering::equal;
    return key.letter(depth, bits_) <=> visit.key.letter(depth, bits_);
  });
  compact.for_each_parent_range(found,
                                [&](Interval range) { matches_->push_back(visit.match(range)); });
}

// The entries of `range` hold their letters from `depth`, of which the first few must match.
void TreeWalker::add_leaf(const Visit& visit, Interval range, unsigned depth,
                          unsigned exact_letters) {
  if (range.size() == 0) return;
  const EntryFormat format = tree_->format;
  const unsigned end = std::min(depth + format.context_bits() / bits_, query_->length);
  const unsigned exact_end = std::clamp(first_mismatch_depth(visit), depth + exact_letters, end);
  unsigned allowed = visit.mismatches;
  while (allowed < query_->budget && query_->earliest[allowed] < end) ++allowed;
  const std::uint64_t plain = letter_marks(bits_) & ~query_->wildcards.word(depth, bits_);
  prefetch(format.address(visit.entries, range.begin));
  prefetch(format.address(visit.entries, range.end - 1));
  leaves_.push_back({.match = visit.match(range),
                     .letters = visit.key.word(depth, bits_),
                     .counted = plain & high_bits((end - depth) * bits_),
                     .exact = plain & high_bits((exact_end - depth) * bits_),
                     .budget = static_cast<int>(allowed - visit.mismatches)});
}

void TreeWalker::scan(const Leaf& leaf) {
  const EntryFormat format = tree_->format;
  TreeMatch match = leaf.match;
  examined_ += match.range.size();
  for (std::uint32_t i = leaf.match.range.begin; i < leaf.match.range.end; ++i) {
    const std::uint64_t marks =
        differing_letters(format.letters(match.entries, i), leaf.letters, bits_) & leaf.counted;
    if ((std::popcount(marks) > leaf.budget) | ((marks & leaf.exact) != 0)) continue;
    match.range = {i, i + 1};
    matches_->push_back(match);
  }
}

}  // namespace kerrata
