#include "stages/errata/suffix_errata.hpp"

#include <algorithm>
#include <cmath>

#include "stages/errata/tree_builder.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {
namespace {

constexpr std::uint32_t kLeafSize = 32;
constexpr unsigned kDepth = 32;

Alphabet alphabet_of(const Settings& plan) {
  return static_cast<Alphabet>(plan.get("text.alphabet"));
}

TreeShape planned_shape(const Settings& plan) {
  TreeShape shape;
  shape.letter_bits = letter_bits(alphabet_of(plan));
  shape.depth =
      std::min<unsigned>(plan.get("suffix_errata.depth", kDepth), Key::kBits / shape.letter_bits);
  shape.leaf_size = std::max<std::uint32_t>(plan.get("suffix_errata.leaf_size", kLeafSize), 1);
  shape.levels = std::min<unsigned>(plan.get("suffix_errata.levels", 0), kMaxLevels);
  shape.compact = plan.get("suffix_errata.compact", 0) != 0;
  shape.node_lists = true;
  return shape;
}

void shrink(TreeShape& shape) {
  shape.levels -= shape.compact;
  shape.compact = !shape.compact;
}

// In random text an entry takes a light edge at most nodes above its leaf, and each time it joins
// two lists. Level i has about (2 * light edges)^i / i! entries for each of level 0.
double expected_bytes(const Settings& plan, const TreeShape& shape) {
  constexpr double kCompactBytes = 1.1;
  const double letters = plan.get("text.letters");
  const double choices = alphabet_of(plan) == Alphabet::kDna ? 4 : 12;
  const double light_edges =
      (1 - 1 / choices) * std::log(1 + letters / shape.leaf_size) / std::log(choices);
  const double entry_bytes =
      EntryFormat::for_ids(plan.get("text.length"), shape.letter_bits).bytes + 0.7;
  double entries = letters;
  double bytes = entries * entry_bytes;
  for (unsigned level = 1; level <= shape.levels; ++level) {
    entries *= 2 * light_edges / level;
    bytes += entries * (shape.compact && level == shape.levels ? kCompactBytes : entry_bytes);
  }
  return bytes;
}

StageEstimate estimate(const Settings& plan, std::uint64_t) {
  const TreeShape shape = planned_shape(plan);
  const auto bytes = static_cast<std::uint64_t>(
      std::min<double>(expected_bytes(plan, shape), plan.get("suffix_errata.bytes", 0)));
  const std::uint64_t lists = sizeof(Suffix) * plan.get("text.letters") * (shape.levels + 2);
  return {.bytes = bytes, .scratch = bytes + lists, .seconds = 40e-9 * bytes};
}

// Whether the tree fitted, and is written.
bool write_tree(BuildContext& context, const TreeShape& shape) {
  const TextView text(context.earlier["text"]);
  const std::uint64_t size = context.plan.get("text.letters");
  if (size == 0 || size > kLargestTree) return false;
  const auto source = [&](const std::function<void(const Suffix&)>& take) {
    for (Segment segment = text.segment_from(0); segment.begin < text.size();
         segment = text.segment_from(segment.end)) {
      for (std::uint64_t position = segment.begin; position < segment.end; ++position) {
        const auto word_from = [&](unsigned depth) {
          return text.word(std::min(position + depth, text.size()));
        };
        take({Key::read(shape.depth, shape.letter_bits, word_from), position});
      }
    }
  };
  BuildRoom room(context, shape.levels);
  const double expected_words = expected_bytes(context.plan, shape) / 8;
  room.progress = [&](std::uint64_t words) {
    context.progress(std::min(words / expected_words, 1.0));
  };
  const std::uint64_t allowance = context.plan.get("suffix_errata.bytes", ~std::uint64_t{0});
  TreeOutput output(room, (allowance - std::min<std::uint64_t>(allowance, kFilePadding)) / 8);
  try {
    const TreeOrder order{shape, EntryFormat::for_ids(text.size(), shape.letter_bits)};
    context.output.facts().set("list", build_tree(order, size, source, room, output));
  } catch (const TreeTooLarge&) {
    return false;
  }
  output.seal();
  output.write_to(context.output.file("tree"));
  output.sizes.record(context.output.facts());
  return true;
}

void build(BuildContext& context) {
  TreeShape shape = planned_shape(context.plan);
  while (shape.levels > 0 && !write_tree(context, shape)) shrink(shape);
  Settings& facts = context.output.facts();
  facts.set("depth", shape.depth);
  facts.set("leaf_size", shape.leaf_size);
  facts.set("levels", shape.levels);
  facts.set("compact", shape.compact);
}

}  // namespace

const Stage kSuffixErrataStage{"suffix_errata", {}, estimate, build};

void propose_suffix_errata(Settings& plan, unsigned levels, std::uint64_t allowance) {
  TreeShape shape = planned_shape(plan);
  shape.levels = std::min(levels, kMaxLevels);
  shape.compact = true;  // a level for a fifth of the bytes is worth its slower search
  while (shape.levels > 0 && expected_bytes(plan, shape) > allowance) shrink(shape);
  if (shape.levels == 0 || plan.get("text.letters") > kLargestTree) return;
  plan.set("suffix_errata.bytes", allowance);
  plan.set("suffix_errata.depth", shape.depth);
  plan.set("suffix_errata.leaf_size", shape.leaf_size);
  plan.set("suffix_errata.levels", shape.levels);
  plan.set("suffix_errata.compact", shape.compact);
}

}  // namespace kerrata
