#include <algorithm>
#include <vector>

#include "stages/context/context.hpp"
#include "stages/costs.hpp"
#include "stages/parallel.hpp"
#include "stages/plan.hpp"

namespace kerrata {
namespace {

template <class Entry>
void write_entries(BuildContext& context) {
  constexpr std::uint64_t kSlice = 1 << 14;
  constexpr std::uint64_t kRound = 128 * kSlice;
  const TextView text(context.earlier["text"]);
  const StageReader& array = context.earlier["suffix_array"];
  const InputFile file = array.open("positions");
  const auto facts = array.facts<SuffixArrayFacts>();
  const std::uint64_t count = facts.entries;
  OutputFile& output = context.output.file("letters");

  std::vector<Entry> entries;
  for (std::uint64_t first = 0; first < count; first += kRound) {
    entries.resize(std::min(kRound, count - first));
    parallel_for(divide_up(entries.size(), kSlice), context.threads, [&](std::size_t slice, int) {
      const std::uint64_t begin = slice * kSlice;
      std::vector<std::uint64_t> positions(std::min(kSlice, entries.size() - begin));
      read_packed(file, facts.position_bits, first + begin, positions);
      for (std::uint64_t& position : positions) position *= facts.sampling;
      for (std::size_t i = 0; i < positions.size(); ++i) {
        text.prefetch(positions[std::min(i + 32, positions.size() - 1)]);
        entries[begin + i] = context_at(text.words(), text.size(), text.bits(), positions[i],
                                        facts.directory_letters, 8 * sizeof(Entry));
      }
    });
    output.put_all(entries);
    context.progress(static_cast<double>(first + entries.size()) / count);
  }
}

void build(BuildContext& context) {
  context.output.record(*context.plan.context);
  if (!context.shares.empty()) {
    for (const StageReader& share : context.shares) context.output.append(share, "letters");
  } else if (context.plan.context->bits == 16) {
    write_entries<std::uint16_t>(context);
  } else {
    write_entries<std::uint32_t>(context);
  }
}

// That is the context of a share of the suffix array.
void build_share(BuildContext& context, BuildShare) { build(context); }

StageEstimate estimate(const Plan& plan, std::uint64_t) {
  const std::uint64_t entries = plan.suffix_array->most_entries(plan.text);
  return {entries * plan.context->bits / 8 + kFilePadding, 0,
          1e-9 * costs::kBuildContextLetter * entries};
}

}  // namespace

const Stage kContextStage{"context", {"suffix_array"}, estimate, build, build_share};

void ContextParameters::validate(const Plan&) const {
  if (bits != 16 && bits != 32) throw UsageError("context.bits must be 16 or 32");
}

}  // namespace kerrata
