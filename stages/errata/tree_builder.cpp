#include "stages/errata/tree_builder.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <optional>
#include <utility>

#include "io/store/external_sorter.hpp"
#include "io/store/radix_sort.hpp"
#include "stages/errata/compact_list.hpp"
#include "stages/parallel.hpp"

namespace kerrata {
namespace {

using Sorter = ExternalSorter<Key::kWords + 1>;

constexpr std::uint64_t kNowhere = ~std::uint64_t{0};

// What hangs from a path: the path of a large child, or the list of the nodes [first, last).
struct Part {
  enum Kind : std::uint8_t { kChild, kNodeList, kPathList };

  Kind kind;
  std::uint32_t first;
  std::uint32_t last;
  std::uint32_t size;
  std::uint64_t place = kNowhere;
};

class TreeBuilder {
 public:
  TreeBuilder(const TreeOrder& order, const BuildRoom& room, TreeOutput& output)
      : order_(order), shape_(order.shape), room_(room), output_(output), out_(output.words) {}

  // Sorts the suffixes that feed(take) passes to take().
  template <class Feed>
  SuffixList sorted(std::uint32_t size, Feed feed) const {
    SuffixList suffixes(room_.most_suffixes, room_.scratch);
    if (size <= room_.most_suffixes) {
      std::vector<Suffix>& held = suffixes.held();
      held.reserve(size);
      feed([&](const Suffix& suffix) { held.push_back(suffix); });
      radix_sort(std::span(held), 1);
      return suffixes;
    }
    Sorter sorter(std::min<std::uint64_t>(room_.sorter_memory, 4 * sizeof(Suffix) * size),
                  room_.scratch);
    feed([&](const Suffix& suffix) {
      const auto record = std::bit_cast<Sorter::Record>(suffix);
      sorter.push({&record, 1});
    });
    for (auto records = sorter.next(); !records.empty(); records = sorter.next()) {
      for (const Sorter::Record& record : records) suffixes.push(std::bit_cast<Suffix>(record));
    }
    suffixes.seal();
    return suffixes;
  }

  std::uint64_t write_list(const SuffixList& suffixes, unsigned depth, unsigned level) {
    const Interval all{0, static_cast<std::uint32_t>(suffixes.size())};
    const HeavyPath root = HeavyPath::find(suffixes, all, depth, shape_);
    const std::uint64_t entries = out_.size();
    if (all.size() > order_.large_list) output_.large_lists.push({entries, all.size()});
    write_entries(suffixes, root);
    if (pending_bytes_ > 0) out_.push(pending_);
    pending_ = pending_bytes_ = 0;
    output_.sizes.entries[level] += all.size();
    output_.sizes.words[level] += out_.size() - entries + 1;

    const std::vector<Part> parts = write_parts(suffixes, root, level);
    const std::uint64_t list = out_.size();
    out_.push(list - entries);
    write_path(root, parts, level);
    return list;
  }

 private:
  void write_leaf(const SuffixList& suffixes, Interval range, unsigned depth) {
    const unsigned bytes = order_.format.bytes;
    suffixes.for_each(range.begin, range.end, [&](const Suffix& suffix) {
      const std::uint64_t entry =
          order_.format.pack(suffix.key.word(depth, shape_.letter_bits), suffix.id);
      pending_ |= entry << 8 * pending_bytes_;
      pending_bytes_ += bytes;
      if (pending_bytes_ < 8) return;
      out_.push(pending_);
      pending_bytes_ -= 8;
      pending_ = pending_bytes_ == 0 ? 0 : entry >> 8 * (bytes - pending_bytes_);
    });
  }

  // Writes the entries that leave at `depth` within `range`: leaves, between large children.
  void write_light_entries(const SuffixList& suffixes, const HeavyPath& path, Interval range,
                           unsigned depth) {
    if (range.size() > shape_.leaf_size) {
      for (const Child& child : path.children) {
        const Interval entries = child.stretch.range();
        if (entries.begin < range.begin || entries.end > range.end) continue;
        write_leaf(suffixes, {range.begin, entries.begin}, depth);
        write_entries(suffixes, HeavyPath::find(suffixes, entries, depth + 1, shape_));
        range.begin = entries.end;
      }
    }
    write_leaf(suffixes, range, depth);
  }

  // Writes a path's entries in order, each with the letters from the depth of its leaf.
  void write_entries(const SuffixList& suffixes, const HeavyPath& path) {
    for (std::size_t i = 0; i < path.nodes.size(); ++i) {
      const Interval before{path.entries_before(i).begin, path.nodes[i].range().begin};
      write_light_entries(suffixes, path, before, path.nodes[i].depth());
    }
    write_leaf(suffixes, path.entries_before(path.nodes.size()), path.end);
    for (std::size_t i = path.nodes.size(); i-- > 0;) {
      const Interval after{path.nodes[i].range().end, path.entries_before(i).end};
      write_light_entries(suffixes, path, after, path.nodes[i].depth());
    }
  }

  bool is_compact(unsigned level) const { return shape_.compact && level == shape_.levels; }

  // A list no larger than a leaf would save nothing: its entries are scanned where they are.
  std::vector<Part> parts_of(const HeavyPath& path, unsigned level) const {
    std::vector<Part> parts;
    for (std::uint32_t i = 0; i < path.children.size(); ++i) {
      parts.push_back({Part::kChild, i, i + 1, path.children[i].stretch.range().size()});
    }
    if (level == shape_.levels) return parts;
    const auto add_list = [&](Part::Kind kind, std::uint32_t first, std::uint32_t last) {
      const std::uint32_t size = path.leaving(first, last);
      if (size > shape_.leaf_size) parts.push_back({kind, first, last, size});
    };
    for (std::uint32_t i = 0; shape_.node_lists && i < path.nodes.size(); ++i) {
      add_list(Part::kNodeList, i, i + 1);
    }
    add_list(Part::kPathList, 0, path.nodes.size());
    return parts;
  }

  // Calls take(suffix, first) for the entries that leave at the part's nodes, in their order, with
  // the path's letter there. The first to leave on each side of the path has `first` set.
  template <class Take>
  void for_each_leaver(const SuffixList& suffixes, const HeavyPath& path, const Part& part,
                       Take take) const {
    bool first = true;
    const auto change = [&](Interval range, unsigned depth) {
      suffixes.for_each(range.begin, range.end, [&](Suffix suffix) {
        suffix.key.set_letter(depth, shape_.letter_bits,
                              path.label.letter(depth, shape_.letter_bits));
        take(suffix, std::exchange(first, false));
      });
    };
    for (std::uint32_t i = part.first; i < part.last; ++i) {
      change({path.entries_before(i).begin, path.nodes[i].range().begin}, path.nodes[i].depth());
    }
    first = true;
    for (std::uint32_t i = part.last; i-- > part.first;) {
      change({path.nodes[i].range().end, path.entries_before(i).end}, path.nodes[i].depth());
    }
  }

  std::uint64_t write_next_level(const SuffixList& suffixes, const HeavyPath& path,
                                 const Part& part, unsigned level) {
    std::uint32_t order = 0;
    std::uint32_t branches = 0;
    Key last;
    const SuffixList changed = sorted(part.size, [&](auto take) {
      for_each_leaver(suffixes, path, part, [&](Suffix suffix, bool first) {
        if (is_compact(level)) {
          branches += first || suffix.key.words < last.words;
          last = suffix.key;
          suffix.id = CompactList::id_for(order++, branches - 1);
        }
        take(suffix);
      });
    });

    const unsigned depth =
        part.kind == Part::kPathList ? path.start : path.nodes[part.first].depth() + 1;
    if (!is_compact(level))
      return TreeBuilder(order_, room_, output_).write_list(changed, depth, level);
    const std::uint64_t start = out_.size();
    CompactList::write(changed, branches, depth, shape_.letter_bits, out_);
    output_.sizes.entries[level] += changed.size();
    output_.sizes.words[level] += out_.size() - start;
    return start;
  }

  std::uint64_t write_part(const SuffixList& suffixes, const HeavyPath& path, const Part& part,
                           unsigned level) {
    if (part.kind != Part::kChild) return write_next_level(suffixes, path, part, level + 1);
    const Stretch child = path.children[part.first].stretch;
    const auto write_child = [&](const SuffixList& source, std::uint32_t offset) {
      const Interval range{child.range().begin - offset, child.range().end - offset};
      const HeavyPath below = HeavyPath::find(source, range, child.depth() + 1, shape_);
      const std::uint32_t outer = std::exchange(offset_, offset_ + offset);
      const std::uint64_t place = write_path(below, write_parts(source, below, level), level);
      offset_ = outer;
      return place;
    };
    if (suffixes.in_memory() || part.size > room_.most_suffixes) return write_child(suffixes, 0);
    SuffixList loaded(room_.most_suffixes, room_.scratch);
    loaded.held().reserve(part.size);
    suffixes.for_each_piece(child.range().begin, child.range().end,
                            [&](std::span<const Suffix> piece) { loaded.append(piece); });
    return write_child(loaded, child.range().begin);
  }

  // Parts that fit in one thread's memory are built side by side and appended in order.
  void write_side_by_side(const SuffixList& suffixes, const HeavyPath& path, std::span<Part> parts,
                          unsigned level) {
    std::vector<std::optional<TreeOutput>> outputs(parts.size());
    parallel_for(parts.size(), room_.threads, [&](std::size_t i, int) {
      TreeOutput& output = outputs[i].emplace(room_, output_.limit);
      parts[i].place =
          TreeBuilder(order_, room_, output).write_part(suffixes, path, parts[i], level);
      output.seal();
    });
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i].place += output_.append(*outputs[i]);
  }

  std::vector<Part> write_parts(const SuffixList& suffixes, const HeavyPath& path, unsigned level) {
    std::vector<Part> parts = parts_of(path, level);
    for (std::size_t i = 0; i < parts.size();) {
      std::size_t end = i;
      while (!suffixes.in_memory() && end < parts.size() && end - i < room_.outputs() &&
             parts[end].size <= room_.most_suffixes) {
        ++end;
      }
      if (end == i) {
        parts[i].place = write_part(suffixes, path, parts[i], level);
        ++i;
      } else {
        write_side_by_side(suffixes, path, std::span(parts).subspan(i, end - i), level);
        room_.progress(out_.size());
        i = end;
      }
    }
    return parts;
  }

  Stretch in_list(Stretch stretch) const {
    const Interval range = stretch.range();
    return Stretch::of({range.begin + offset_, range.end + offset_}, stretch.depth());
  }

  template <class Record>
  void put(const Record& record) {
    out_.append(std::bit_cast<std::array<std::uint64_t, sizeof record / 8>>(record));
  }

  std::uint64_t write_path(const HeavyPath& path, const std::vector<Part>& parts, unsigned level) {
    const std::uint64_t place = out_.size();
    const auto distance = [&](const Part& part) {
      if (place - part.place > UINT32_MAX)
        throw Error("an errata tree is too large: lower --index-size");
      return static_cast<std::uint32_t>(place - part.place);
    };
    assert(path.nodes.size() <= UINT8_MAX && path.children.size() <= UINT16_MAX);
    const bool has_list = !parts.empty() && parts.back().kind == Part::kPathList;
    put(PathHeader{in_list(Stretch::of(path.entries, path.end)),
                   has_list ? distance(parts.back()) : 0,
                   static_cast<std::uint16_t>(path.children.size()),
                   static_cast<std::uint8_t>(path.nodes.size()), is_compact(level + 1)});
    for (unsigned i = Path::first_label_word(path.start, shape_.letter_bits);
         i < Path::label_end_word(path.end, shape_.letter_bits); ++i) {
      out_.push(path.label.words[i]);
    }
    for (const Stretch node : path.nodes) put(in_list(node));
    for (std::size_t i = 0; i < path.children.size(); ++i) {
      put(Child{in_list(path.children[i].stretch), distance(parts[i]), path.children[i].letter});
    }
    if (shape_.node_lists && level < shape_.levels) {
      std::vector<std::uint64_t> distances(divide_up(path.nodes.size(), 2));
      for (const Part& part : parts) {
        if (part.kind != Part::kNodeList) continue;
        distances[part.first / 2] |= std::uint64_t{distance(part)} << part.first % 2 * 32;
      }
      out_.append(distances);
    }
    output_.sizes.words[level] += out_.size() - place;
    if (out_.size() > output_.limit) throw TreeTooLarge();
    return place;
  }

  const TreeOrder& order_;
  const TreeShape& shape_;
  const BuildRoom& room_;
  TreeOutput& output_;
  Spill<std::uint64_t>& out_;
  std::uint32_t offset_ = 0;   // of the suffixes at hand in their list, when a part was loaded
  std::uint64_t pending_ = 0;  // bytes of entries that do not yet fill a word
  unsigned pending_bytes_ = 0;
};

}  // namespace

std::uint64_t build_tree(const TreeOrder& order, std::uint32_t size, const SuffixSource& source,
                         const BuildRoom& room, TreeOutput& output) {
  assert(size >= 1 && size <= kLargestTree && order.shape.levels <= kMaxLevels);
  TreeBuilder builder(order, room, output);
  return builder.write_list(builder.sorted(size, source), 0, 0);
}

}  // namespace kerrata
