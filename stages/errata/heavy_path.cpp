#include "stages/errata/heavy_path.hpp"

namespace kerrata {
namespace {

// The end of the entries of `range` that have the first one's letter at `depth`. It gallops, as
// most children in a repeat are tiny.
std::uint32_t child_end(const SuffixList& suffixes, Interval range, unsigned depth, unsigned bits,
                        unsigned letter) {
  const auto inside = [&](std::uint32_t i) {
    return suffixes[i].key.letter(depth, bits) == letter;
  };
  std::uint32_t last = range.begin;
  std::uint32_t step = 1;
  for (; last + step < range.end && inside(last + step); step *= 2) last += step;
  for (step /= 2; step > 0; step /= 2) {
    if (last + step < range.end && inside(last + step)) last += step;
  }
  return last + 1;
}

// Splits `range` by the letter at `depth`, and adds the node and its large light children.
Interval add_node(HeavyPath& path, const SuffixList& suffixes, Interval range, unsigned depth,
                  const TreeShape& shape) {
  Interval heavy;
  while (range.size() > 0) {
    const unsigned letter = suffixes[range.begin].key.letter(depth, shape.letter_bits);
    const Interval child{range.begin, child_end(suffixes, range, depth, shape.letter_bits, letter)};
    if (child.size() > shape.leaf_size)
      path.children.push_back({Stretch::of(child, depth), 0, letter});
    if (child.size() > heavy.size()) heavy = child;
    range.begin = child.end;
  }
  const Stretch node = Stretch::of(heavy, depth);
  std::erase_if(path.children,
                [&](const Child& child) { return child.stretch.packed == node.packed; });
  path.nodes.push_back(node);
  return heavy;
}

}  // namespace

HeavyPath HeavyPath::find(const SuffixList& suffixes, Interval range, unsigned depth,
                          const TreeShape& shape) {
  HeavyPath path;
  path.entries = range;
  path.start = depth;
  while (range.size() > shape.leaf_size) {
    depth = first_difference(suffixes[range.begin].key, suffixes[range.end - 1].key, depth,
                             shape.depth, shape.letter_bits);
    if (depth == shape.depth) break;
    range = add_node(path, suffixes, range, depth++, shape);
  }
  path.end = depth;
  path.label = suffixes[range.begin].key;
  return path;
}

}  // namespace kerrata
