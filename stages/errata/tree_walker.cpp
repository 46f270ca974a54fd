#include "stages/errata/tree_walker.hpp"

#include <algorithm>

#include "stages/errata/compact_list.hpp"

namespace kerrata {
namespace {

// The first index of `range` for which `before` is false.
template <class Before>
std::uint32_t first_not(Interval range, Before before) {
  while (range.size() > 0) {
    const std::uint32_t middle = range.begin + range.size() / 2;
    if (before(middle)) {
      range.begin = middle + 1;
    } else {
      range.end = middle;
    }
  }
  return range.begin;
}

// The indexes of `range` for which compare() is 0; it is negative before them, positive after.
template <class Compare>
Interval equal_range(Interval range, Compare compare) {
  while (range.size() > 0) {
    const std::uint32_t middle = range.begin + range.size() / 2;
    const int order = compare(middle);
    if (order == 0) {
      return {first_not({range.begin, middle}, [&](std::uint32_t i) { return compare(i) < 0; }),
              first_not({middle + 1, range.end}, [&](std::uint32_t i) { return compare(i) == 0; })};
    }
    range = order < 0 ? Interval{middle + 1, range.end} : Interval{range.begin, middle};
  }
  return range;
}

int order_of(std::uint64_t a, std::uint64_t b) { return (a > b) - (a < b); }

// The first node of a path at `depth` or deeper.
unsigned node_from(const Path& path, unsigned depth) {
  const std::span<const Stretch> nodes = path.nodes();
  return first_not({0, static_cast<std::uint32_t>(nodes.size())},
                   [&](std::uint32_t i) { return nodes[i].depth() < depth; });
}

}  // namespace

// Paths wait in a queue and leaves until the end, so that each is prefetched well before its turn.
std::uint64_t TreeWalker::walk(const Tree& tree, const TreeQuery& query,
                               std::vector<TreeMatch>& matches) {
  tree_ = &tree;
  query_ = &query;
  matches_ = &matches;
  examined_ = 0;
  visits_.assign(1,
                 {query.key, list_root(tree.list), list_entries(tree.list), kNoStep, 0, 0, 0, 0});
  leaves_.clear();
  for (std::size_t i = 0; i < visits_.size(); ++i) walk_path(visits_[i]);
  for (const Leaf& leaf : leaves_) scan(leaf);
  return examined_ + visits_.size();
}

void TreeWalker::queue(const Visit& visit) {
  prefetch(visit.path);
  prefetch(visit.path + 8);
  visits_.push_back(visit);
}

std::uint32_t TreeWalker::add_step(const Step& step) {
  steps_.push_back(step);
  return steps_.size() - 1;
}

bool TreeWalker::may_mismatch(const Visit& visit, unsigned depth) const {
  return visit.mismatches < query_->budget && depth >= visit.floor &&
         depth >= query_->earliest[visit.mismatches];
}

void TreeWalker::walk_path(Visit visit) {
  if (visit.entries == nullptr) visit.entries = list_entries(visit.path - 1);
  const unsigned bits = tree_->letter_bits;
  const Path path(visit.path, visit.start, bits);
  const unsigned end = std::min(query_->length, path.end_depth());
  for (unsigned depth = visit.start;; ++depth) {
    const unsigned begin = depth;
    const unsigned wildcard =
        first_set_depth(std::max<unsigned>(begin, visit.floor), end, bits,
                        [&](unsigned i) { return query_->wildcards.words[i]; });
    depth = first_set_depth(begin, wildcard, bits,
                            [&](unsigned i) { return path.label_word(i) ^ visit.key.words[i]; });
    const unsigned latest = query_->latest[visit.mismatches];
    if (visit.mismatches < query_->budget)
      take_leavers(visit, path, begin, std::min(depth, latest));
    if (depth >= latest) return;

    const unsigned node = node_from(path, depth);
    if (depth == query_->length) {
      matches_->push_back({visit.entries, path.entries_before(node), visit.step, visit.mismatches});
      return;
    }
    if (depth == end) return add_leaf(visit, path.entries_before(node), depth, false);

    const bool wild = depth == wildcard;
    const bool others = wild || may_mismatch(visit, depth);
    if (node < path.nodes().size() && path.nodes()[node].depth() == depth) {
      branch(visit, path, node, wild, others);
    }
    if (!others) return;
    visit.key.set_letter(depth, bits, path.letter(depth));
    visit.step = add_step({visit.step, wild ? Step::kWildcard : visit.mismatches++,
                           static_cast<std::uint8_t>(depth), static_cast<std::uint8_t>(depth + 1),
                           0, static_cast<std::int16_t>(path.letter(depth))});
    visit.floor = depth + 1;
  }
}

// Takes, for a mismatch, the entries that leave the path in [begin, end), where the pattern stays.
void TreeWalker::take_leavers(const Visit& visit, const Path& path, unsigned begin, unsigned end) {
  begin = std::max<unsigned>({begin, visit.floor, query_->earliest[visit.mismatches]});
  if (begin >= end) return;
  const unsigned first = node_from(path, begin);
  const unsigned last = node_from(path, end);
  if (first == last) return;
  // A few entries are quicker to scan where they are.
  constexpr std::uint32_t kFewEntries = 8;
  const bool few =
      last - first <= 2 && !path.compact() &&
      path.entries_before(first).size() - path.entries_before(last).size() <= kFewEntries;
  const Step step{visit.step,
                  visit.mismatches,
                  static_cast<std::uint8_t>(begin),
                  static_cast<std::uint8_t>(end),
                  visit.start,
                  -1,
                  visit.path};
  if (!few && enter_list(visit, path, path.list(), step, visit.start)) return;
  for (unsigned node = first; node < last; ++node) branch(visit, path, node, false, true);
}

// Takes the light children of a node: the one with the pattern's letter and, if `others`, the rest.
void TreeWalker::branch(const Visit& visit, const Path& path, unsigned node, bool wildcard,
                        bool others) {
  if (others && tree_->node_lists && visit.level < tree_->levels) {
    const auto depth = static_cast<std::uint8_t>(path.nodes()[node].depth());
    const Step step{visit.step, wildcard ? Step::kWildcard : visit.mismatches, depth,
                    static_cast<std::uint8_t>(depth + 1)};
    if (enter_list(visit, path, path.node_list(node), step, depth + 1)) {
      if (wildcard) return;
      others = false;
    }
  }
  take_light_children(visit, path, node, wildcard, others);
}

void TreeWalker::take_light_children(const Visit& visit, const Path& path, unsigned node,
                                     bool wildcard, bool others) {
  const unsigned depth = path.nodes()[node].depth();
  const unsigned letter = visit.key.letter(depth, tree_->letter_bits);
  const Interval all = path.entries_before(node);
  const Interval heavy = path.nodes()[node].range();
  const std::span<const Child> children = path.children();
  const auto children_from = [&](unsigned least_letter) {
    return first_not({0, static_cast<std::uint32_t>(children.size())}, [&](std::uint32_t i) {
      return children[i].stretch.depth() * 512 + children[i].letter < depth * 512 + least_letter;
    });
  };
  const auto descend = [&](const Child& child) {
    Visit below = visit;
    below.path = path.before(child.distance);
    below.start = depth + 1;
    if (!wildcard && child.letter != letter) {
      below.step =
          add_step({visit.step, below.mismatches++, static_cast<std::uint8_t>(depth), below.start});
    }
    queue(below);
  };
  const auto at_node = [&](std::uint32_t i) {
    return i < children.size() && children[i].stretch.depth() == depth;
  };

  if (!others) {
    if (letter == path.letter(depth)) return;
    const std::uint32_t i = children_from(letter);
    if (at_node(i) && children[i].letter == letter) return descend(children[i]);
    Interval gap = letter < path.letter(depth) ? Interval{all.begin, heavy.begin}
                                               : Interval{heavy.end, all.end};
    if (at_node(i)) gap.end = std::min(gap.end, children[i].stretch.range().begin);
    if (i > 0 && at_node(i - 1))
      gap.begin = std::max(gap.begin, children[i - 1].stretch.range().end);
    return add_leaf(visit, gap, depth, true);
  }

  std::uint32_t i = children_from(0);
  for (Interval rest : {Interval{all.begin, heavy.begin}, Interval{heavy.end, all.end}}) {
    for (; at_node(i) && children[i].stretch.range().end <= rest.end; ++i) {
      add_leaf(visit, {rest.begin, children[i].stretch.range().begin}, depth, false);
      descend(children[i]);
      rest.begin = children[i].stretch.range().end;
    }
    add_leaf(visit, rest, depth, false);
  }
}

// Goes on in a list of the next level, which begins at depth `start`, if it is there and can serve.
bool TreeWalker::enter_list(Visit visit, const Path& path, const std::uint64_t* list, Step step,
                            unsigned start) {
  if (list == nullptr || visit.level == tree_->levels) return false;
  visit.mismatches += step.mismatch != Step::kWildcard;
  visit.floor = step.begin + 1;
  visit.start = start;
  if (path.compact()) {  // it answers exact queries only
    const unsigned wildcard =
        first_set_depth(visit.floor, query_->length, tree_->letter_bits,
                        [&](unsigned i) { return query_->wildcards.words[i]; });
    if (visit.mismatches < query_->budget || wildcard < query_->length) return false;
    visit.step = add_step(step);
    const bool whole_path = step.path != nullptr;
    const unsigned first = whole_path ? 0 : node_from(path, step.begin);
    const unsigned last = whole_path ? path.nodes().size() : first + 1;
    search_compact(visit, {list, path.entries_before(first), path.entries_before(last)});
    return true;
  }
  visit.step = add_step(step);
  visit.path = list_root(list);
  visit.entries = nullptr;  // read once the list has been prefetched
  ++visit.level;
  queue(visit);
  return true;
}

// A suffix as the list that `step` led to holds it: changed where it left each path on the way.
Key TreeWalker::changed_suffix(std::uint64_t id, std::uint32_t step) const {
  while (step != kNoStep && steps_[step].path == nullptr) step = steps_[step].before;
  if (step == kNoStep) return tree_->suffixes->key(id, query_->length);
  Key key = changed_suffix(id, steps_[step].before);
  const unsigned bits = tree_->letter_bits;
  const Path path(steps_[step].path, steps_[step].path_start, bits);
  const unsigned end = std::min(path.end_depth(), query_->length);
  const unsigned depth = first_set_depth(steps_[step].path_start, end, bits, [&](unsigned i) {
    return path.label_word(i) ^ key.words[i];
  });
  if (depth < end) key.set_letter(depth, bits, path.letter(depth));
  return key;
}

// Lemma 4.5: the samples narrow the search, and the entries between them are fetched one by one.
void TreeWalker::search_compact(const Visit& visit, const CompactList& list) {
  const unsigned bits = tree_->letter_bits;
  const std::uint64_t mask = high_bits(std::min(32U, (query_->length - visit.start) * bits)) >> 32;
  const std::uint64_t letters = visit.key.word(visit.start, bits) >> 32 & mask;
  const Interval samples = equal_range({1, list.samples()}, [&](std::uint32_t i) {
    return order_of(list.sample(i) & mask, letters);
  });
  const Interval between{
      samples.begin == 1 ? 0 : (samples.begin - 1) * CompactList::kSampleStep + 1,
      std::min(samples.end * CompactList::kSampleStep, list.size())};
  const Interval found = equal_range(between, [&](std::uint32_t i) {
    ++examined_;
    const Key key =
        changed_suffix(tree_->format.id(visit.entries, list.parent_index(i)), visit.step);
    const unsigned depth = first_difference(key, visit.key, visit.start, query_->length, bits);
    return depth == query_->length
               ? 0
               : order_of(key.letter(depth, bits), visit.key.letter(depth, bits));
  });
  list.for_each_parent_range(found, [&](Interval range) {
    matches_->push_back({visit.entries, range, visit.step, visit.mismatches});
  });
}

// The entries of `range` hold their letters from `depth`, and ascend by them.
void TreeWalker::add_leaf(const Visit& visit, Interval range, unsigned depth,
                          bool first_letter_exact) {
  constexpr std::uint32_t kWorthSearching = 24;
  const unsigned bits = tree_->letter_bits;
  const EntryFormat format = tree_->format;
  if (first_letter_exact && range.size() > kWorthSearching) {
    range = equal_range(range, [&](std::uint32_t i) {
      ++examined_;
      return order_of(format.letters(visit.entries, i) >> (64 - bits),
                      visit.key.letter(depth, bits));
    });
  }
  if (range.size() == 0) return;
  const unsigned letters = std::min(format.context_bits() / bits, query_->length - depth);
  unsigned allowed = visit.mismatches;
  while (allowed < query_->budget && query_->earliest[allowed] < depth + letters) ++allowed;
  const unsigned settled = std::max<unsigned>(
      {depth + first_letter_exact, visit.floor, query_->earliest[visit.mismatches]});
  const std::uint64_t counted =
      letter_marks(bits) & high_bits(letters * bits) & ~query_->wildcards.word(depth, bits);
  prefetch(format.address(visit.entries, range.begin));
  prefetch(format.address(visit.entries, range.end - 1));
  leaves_.push_back({{visit.entries, range, visit.step, visit.mismatches},
                     visit.key.word(depth, bits),
                     counted,
                     counted & high_bits(std::min(settled - depth, letters) * bits),
                     static_cast<int>(allowed - visit.mismatches)});
}

void TreeWalker::scan(const Leaf& leaf) {
  const EntryFormat format = tree_->format;
  const unsigned bits = tree_->letter_bits;
  TreeMatch match = leaf.match;
  examined_ += match.range.size();
  for (std::uint32_t i = leaf.match.range.begin; i < leaf.match.range.end; ++i) {
    const std::uint64_t marks =
        differing_letters(format.letters(match.entries, i), leaf.letters, bits) & leaf.counted;
    if (std::popcount(marks) + ((marks & leaf.exact) != 0 ? 64 : 0) > leaf.budget) continue;
    match.range = {i, i + 1};
    matches_->push_back(match);
  }
}

}  // namespace kerrata
