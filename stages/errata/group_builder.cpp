#include "stages/errata/group_builder.hpp"

#include <algorithm>

#include "stages/plan.hpp"

namespace kerrata {

GroupBuilder::GroupBuilder(const BuildContext& context, const BuildRoom& room)
    : room_(room),
      text_(context.earlier["text"]),
      layout_(context.earlier["anchors"].facts<AnchorFacts>().layout()),
      entries_(context.earlier["anchors"].open("entries")),
      fragment_(context.plan.sync->fragment()) {}

std::size_t GroupBuilder::held_words(const Group& group) const {
  constexpr std::uint64_t kAmpleWordsAnEntry = 32;
  return std::min<std::uint64_t>(kAmpleWordsAnEntry * group.size + 256, room_.most_words);
}

std::optional<BuiltGroup> GroupBuilder::build(const Group& group, const ErrataParameters& form,
                                              std::uint64_t most_bytes,
                                              std::uint64_t stride) const {
  const std::uint32_t size = divide_up(group.size, stride);
  BuiltGroup built{{group, {}}, TreeOutput(room_, most_bytes / 8, held_words(group)), 0};
  const TreeOrder order{
      {form},
      built.trees.format(),
      group.size <= kLargestGridGroup ? form.large_list : std::uint32_t{kLargestTree}};
  const unsigned skip = EntryLayout::holds_misperiods(group.number) ? 0 : fragment_;
  std::vector<std::uint64_t> entries;
  for (const Side side : {kRight, kLeft}) {
    const auto source = [&](const std::function<void(const Suffix&)>& take) {
      for (std::uint64_t first = 0; first < group.size; first += entries.size()) {
        entries.resize(std::min<std::uint64_t>(1 << 12, group.size - first));
        entries_.read_array(group.first + first, std::span(entries));
        const std::size_t start = (stride - first % stride) % stride;
        for (std::size_t i = start; i < entries.size(); i += stride)
          text_.prefetch(layout_.anchor(entries[i]).point);
        for (std::size_t i = start; i < entries.size(); i += stride) {
          const Anchor anchor = layout_.anchor(entries[i]);
          take({Key::read(
                    form.depth, 2,
                    [&](unsigned depth) { return side_word(text_, anchor, side, skip, depth); }),
                first + i});
        }
      }
    };
    try {
      built.trees.lists[side] = build_tree(order, size, source, room_, built.output);
    } catch (const TreeTooLarge&) {
      return std::nullopt;
    }
  }
  built.output.seal();
  built.bytes = sizeof(GroupTrees) + 8 * built.output.words.size();
  built.output.large_lists.for_each(0, built.output.large_lists.size(), [&](const LargeList& list) {
    built.bytes += 2 * sizeof list + 8 * grid_words(list.size, group.size);
  });
  if (built.bytes > most_bytes) return std::nullopt;
  return built;
}

}  // namespace kerrata
