#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "stages/context/context.hpp"
#include "stages/parallel.hpp"

namespace kerrata {
namespace {

unsigned entry_bits(const Settings& plan) {
  const std::uint64_t bits = plan.get("context.bits");
  if (bits != 16 && bits != 32)
    throw Error(fmt::format("context.bits is {}, but must be 16 or 32", bits));
  return bits;
}

template <class Entry>
void write_entries(BuildContext& context) {
  constexpr std::uint64_t kSlice = 1 << 14;
  constexpr std::uint64_t kRound = 128 * kSlice;
  const TextView text(context.earlier["text"]);
  const StageReader& array = context.earlier["suffix_array"];
  const InputFile file = array.open("positions");
  const std::uint64_t count = array.fact("entries");
  const unsigned position_bits = array.fact("position_bits");
  const unsigned directory_letters = array.fact("directory_letters");
  OutputFile& output = context.output.file("letters");

  std::vector<Entry> entries;
  for (std::uint64_t first = 0; first < count; first += kRound) {
    entries.resize(std::min(kRound, count - first));
    parallel_for(divide_up(entries.size(), kSlice), context.threads, [&](std::size_t slice, int) {
      const std::uint64_t begin = slice * kSlice;
      std::vector<std::uint64_t> positions(std::min(kSlice, entries.size() - begin));
      read_packed(file, position_bits, first + begin, positions);
      for (std::size_t i = 0; i < positions.size(); ++i) {
        text.prefetch(positions[std::min(i + 32, positions.size() - 1)]);
        entries[begin + i] = context_at(text.words(), text.size(), text.bits(), positions[i],
                                        directory_letters, 8 * sizeof(Entry));
      }
    });
    output.put_all(entries);
    context.progress(static_cast<double>(first + entries.size()) / count);
  }
}

void build(BuildContext& context) {
  const unsigned bits = entry_bits(context.plan);
  context.output.facts().set("bits", bits);
  if (bits == 16) {
    write_entries<std::uint16_t>(context);
  } else {
    write_entries<std::uint32_t>(context);
  }
}

StageEstimate estimate(const Settings& plan, std::uint64_t) {
  const std::uint64_t letters = plan.get("text.letters");
  return {letters * entry_bits(plan) / 8 + kFilePadding, 0, 12e-9 * letters};
}

}  // namespace

const Stage kContextStage{"context", {"suffix_array"}, estimate, build};

}  // namespace kerrata
