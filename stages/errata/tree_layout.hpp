// The stored form of a k-errata tree (Theorem 5.1).
//
// A list is a sorted array of entries with a compact trie over it, which has nodes only where more
// than B entries are left. The trie is stored as its heavy paths. A path has a list on the next
// level: the entries that leave it, each with the letter at which it leaves changed to the path's.
// For wildcards and large alphabets each node has such a list too, of its own light children.
//
// A tree is a run of words that can be moved: a part refers only to parts before it, by distance.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <span>

#include "io/store/wavelet_matrix.hpp"
#include "stages/errata/key.hpp"

namespace kerrata {

inline constexpr unsigned kMaxLevels = 6;
inline constexpr unsigned kIndexBits = 28;
inline constexpr std::uint64_t kLargestTree = (std::uint64_t{1} << kIndexBits) - 1;

// The indexes of `range` whose entries equal a key, given how each entry compares with it.
template <class Compare>
Interval equal_range(Interval range, Compare compare) {
  // Where the entries of `part` stop being equal to the key, or stop being unequal.
  const auto change = [&](Interval part, bool equal_first) {
    while (part.size() > 0) {
      const std::uint32_t middle = part.begin + part.size() / 2;
      const bool before = std::is_eq(compare(middle)) == equal_first;
      part = before ? Interval{middle + 1, part.end} : Interval{part.begin, middle};
    }
    return part.begin;
  };
  while (range.size() > 0) {
    const std::uint32_t middle = range.begin + range.size() / 2;
    const std::strong_ordering order = compare(middle);
    if (std::is_eq(order))
      return {change({range.begin, middle}, false), change({middle + 1, range.end}, true)};
    range = std::is_lt(order) ? Interval{middle + 1, range.end} : Interval{range.begin, middle};
  }
  return range;
}

// An entry is a few bytes: | letters from the depth of its leaf | id of its suffix: id_bits |
struct EntryFormat {
  unsigned id_bits;
  unsigned bytes;

  static EntryFormat for_ids(std::uint64_t largest, unsigned letter_bits) {
    const unsigned id_bits = bits_for(largest);
    const unsigned least_context = letter_bits == 2 ? 16 : 24;
    return {id_bits, std::min<unsigned>(8, divide_up(id_bits + least_context, 8))};
  }
  unsigned context_bits() const { return 8 * bytes - id_bits; }
  std::uint64_t words(std::uint64_t entries) const { return divide_up(entries * bytes, 8); }
  std::uint64_t pack(std::uint64_t letters, std::uint64_t id) const {
    return letters >> (64 - context_bits()) << id_bits | id;
  }

  const char* address(const void* entries, std::uint64_t index) const {
    return static_cast<const char*>(entries) + index * bytes;
  }
  // The entry's letters in the highest bits; what follows them is arbitrary.
  std::uint64_t letters(const void* entries, std::uint64_t index) const {
    return load_word(address(entries, index)) << (64 - 8 * bytes);
  }
  std::uint64_t id(const void* entries, std::uint64_t index) const {
    return load_word(address(entries, index)) & low_bits(id_bits);
  }
};

// A range of a list's entries and a depth, in one word: | depth: 8 | end: 28 | begin: 28 |
struct Stretch {
  std::uint64_t packed;

  static Stretch of(Interval range, std::uint64_t depth) {
    return {depth << 2 * kIndexBits | std::uint64_t{range.end} << kIndexBits | range.begin};
  }
  Interval range() const {
    return {static_cast<std::uint32_t>(packed & kLargestTree),
            static_cast<std::uint32_t>(packed >> kIndexBits & kLargestTree)};
  }
  unsigned depth() const { return packed >> 2 * kIndexBits; }
};

// A light child that has a path of its own. Smaller ones are leaves, and are not recorded.
struct Child {
  Stretch stretch;  // its entries, and the depth of its node
  std::uint32_t distance;
  std::uint32_t letter;
};

struct PathHeader {
  Stretch stretch;              // all its entries, and the depth at which it ends in a leaf
  std::uint32_t list_distance;  // 0 if it has no list
  std::uint16_t children;
  std::uint8_t nodes;
  std::uint8_t compact;  // its lists are on the compact last level
};

// | PathHeader | the label's words that the path covers | a Stretch for each node | the children |
// | 32-bit distances to the nodes' lists |
// A node's Stretch has its depth and its heavy child's entries. Children go by depth and letter.
class Path {
 public:
  static unsigned first_label_word(unsigned start, unsigned bits) { return start * bits / 64; }
  static unsigned label_end_word(unsigned end, unsigned bits) { return divide_up(end * bits, 64); }

  // `start` is the depth at which the path begins.
  Path(const std::uint64_t* record, unsigned start, unsigned bits)
      : record_(record), label_(record + 2 - first_label_word(start, bits)), bits_(bits) {
    nodes_ = reinterpret_cast<const Stretch*>(label_ + label_end_word(end_depth(), bits));
  }

  Interval entries() const { return header().stretch.range(); }
  unsigned end_depth() const { return header().stretch.depth(); }
  bool compact() const { return header().compact != 0; }
  // The first depth in [begin, end) at which `key` leaves the path, or `end`.
  unsigned first_difference(const Key& key, unsigned begin, unsigned end) const {
    return first_set_depth(begin, end, bits_, [&](unsigned i) { return label_[i] ^ key.words[i]; });
  }
  unsigned letter(unsigned depth) const {
    return label_[depth * bits_ / 64] << depth * bits_ % 64 >> (64 - bits_);
  }
  std::span<const Stretch> nodes() const { return {nodes_, header().nodes}; }
  // The first node at `depth` or deeper.
  unsigned node_from(unsigned depth) const {
    const auto above = [&](Stretch node) { return node.depth() < depth; };
    return std::partition_point(nodes_, nodes_ + header().nodes, above) - nodes_;
  }
  // The entries that are on the path when it reaches a node, or the leaf after the last.
  Interval entries_before(unsigned node) const {
    return node == 0 ? entries() : nodes_[node - 1].range();
  }
  // The entries that leave the path at a node: by a smaller letter than the path's, and a larger.
  std::array<Interval, 2> light_entries(unsigned node) const {
    const Interval all = entries_before(node);
    return {{{all.begin, nodes_[node].range().begin}, {nodes_[node].range().end, all.end}}};
  }
  std::span<const Child> children_at(unsigned depth) const {
    const Child* const end = children() + header().children;
    const Child* first = std::partition_point(
        children(), end, [&](const Child& child) { return child.stretch.depth() < depth; });
    const Child* last = first;
    while (last != end && last->stretch.depth() == depth) ++last;
    return {first, last};
  }

  // These give null where there is no list.
  const std::uint64_t* list() const { return before(header().list_distance); }
  const std::uint64_t* node_list(unsigned node) const {
    const std::uint64_t* distances =
        reinterpret_cast<const std::uint64_t*>(children() + header().children);
    return before(static_cast<std::uint32_t>(distances[node / 2] >> node % 2 * 32));
  }
  const std::uint64_t* before(std::uint32_t distance) const {
    return distance == 0 ? nullptr : record_ - distance;
  }

 private:
  const PathHeader& header() const { return *reinterpret_cast<const PathHeader*>(record_); }
  const Child* children() const { return reinterpret_cast<const Child*>(nodes_ + header().nodes); }

  const std::uint64_t* record_;
  const std::uint64_t* label_;
  const Stretch* nodes_;
  unsigned bits_;
};

// A list is known by one word, the distance back to its entries, which its root path follows.
inline const std::uint64_t* list_entries(const std::uint64_t* list) { return list - *list; }
inline const std::uint64_t* list_root(const std::uint64_t* list) { return list + 1; }

}  // namespace kerrata
