#include "stages/errata/suffix_errata.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "stages/costs.hpp"
#include "stages/errata/tree_builder.hpp"
#include "stages/plan.hpp"

namespace kerrata {
namespace {

std::uint64_t most_bytes(const Plan& plan) {
  return plan.suffix_errata->bytes.value_or(plan.tuning.index_size);
}

// In random text an entry takes a light edge at most nodes above its leaf, and each time it joins
// two lists. Level i has about (2 * light edges)^i / i! entries for each of level 0.
double expected_bytes(const Plan& plan, const TreeForm& shape) {
  constexpr double kCompactBytes = 1.1;
  const double letters = plan.text.letters;
  const double choices = plan.text.alphabet == Alphabet::kDna ? 4 : 12;
  const double light_edges =
      (1 - 1 / choices) * std::log(1 + letters / shape.leaf_size) / std::log(choices);
  const double entry_bytes =
      EntryFormat::for_ids(plan.text.length, letter_bits(plan.text.alphabet)).bytes + 0.7;
  double entries = letters;
  double bytes = entries * entry_bytes;
  for (unsigned level = 1; level <= shape.levels; ++level) {
    entries *= 2 * light_edges / level;
    bytes += entries * (shape.compact && level == shape.levels ? kCompactBytes : entry_bytes);
  }
  return bytes;
}

StageEstimate estimate(const Plan& plan, std::uint64_t) {
  const TreeForm& shape = *plan.suffix_errata;
  const auto bytes =
      static_cast<std::uint64_t>(std::min<double>(expected_bytes(plan, shape), most_bytes(plan)));
  const std::uint64_t lists = sizeof(Suffix) * plan.text.letters * (shape.levels + 2);
  return {.bytes = bytes,
          .scratch = bytes + lists,
          .seconds = 1e-9 * costs::kBuildSuffixErrataByte * bytes};
}

// Whether the tree fitted, and is written.
bool write_tree(BuildContext& context, SuffixErrataFacts& facts) {
  const TextView text(context.earlier["text"]);
  const TreeShape shape{facts, text.bits(), /*node_lists=*/true};
  const std::uint64_t size = context.plan.text.letters;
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
  const std::uint64_t allowance = most_bytes(context.plan);
  TreeOutput output(room, (allowance - std::min<std::uint64_t>(allowance, kFilePadding)) / 8);
  try {
    const TreeOrder order{shape, EntryFormat::for_ids(text.size(), shape.letter_bits)};
    facts.list = build_tree(order, size, source, room, output);
  } catch (const TreeTooLarge&) {
    return false;
  }
  output.seal();
  output.write_to(context.output.file("tree"));
  context.output.record(output.sizes.facts());
  return true;
}

void build(BuildContext& context) {
  SuffixErrataFacts facts{*context.plan.suffix_errata, std::nullopt};
  while (facts.levels > 0 && !write_tree(context, facts)) facts.shrink();
  context.output.record(facts);
}

}  // namespace

const Stage kSuffixErrataStage{"suffix_errata", {}, estimate, build};

std::optional<SuffixErrataParameters> SuffixErrataParameters::propose(const Plan& plan,
                                                                      std::uint64_t allowance) {
  TreeForm form;
  form.levels = std::clamp<unsigned>(plan.tuning.mismatches, 1, kMaxLevels);
  form.compact = true;  // a level for a fifth of the bytes is worth its slower search
  while (form.levels > 0 && expected_bytes(plan, form) > allowance) form.shrink();
  if (form.levels == 0 || plan.text.letters > kLargestTree) return std::nullopt;
  return SuffixErrataParameters{form, allowance};
}

void SuffixErrataParameters::validate(const Plan& plan) const {
  FieldRange{1, Key::kBits / letter_bits(plan.text.alphabet)}.check("suffix_errata.depth", depth);
}

std::string SuffixErrataParameters::explain(const Plan&) const {
  return fmt::format(
      "There is room for {} errata levels over all suffixes{}, for short patterns and wildcards.",
      levels, compact ? ", the last one compact" : "");
}

}  // namespace kerrata
