#include "stages/errata/tree_output.hpp"

#include <algorithm>
#include <numeric>

#include "stages/errata/heavy_path.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kLeastThreadMemory = std::uint64_t{20} << 20;
// Larger lists are shared among the threads even where memory is plentiful.
constexpr std::uint64_t kMostSuffixesAlone = 1 << 17;

}  // namespace

// The sorter runs while the threads rest, so each side may count on most of the memory. The rest is
// for file buffers. A thread holds a list for each level and one that it is making.
BuildRoom::BuildRoom(const BuildContext& context, unsigned levels)
    : threads(static_cast<int>(
          std::clamp<std::uint64_t>(context.memory / kLeastThreadMemory, 1, context.threads))),
      sorter_memory(context.memory / 3),
      scratch(context.scratch) {
  const std::uint64_t for_lists = context.memory / 4 / threads;
  most_suffixes =
      std::clamp<std::uint64_t>(for_lists / sizeof(Suffix) / (levels + 1), 16, kMostSuffixesAlone);
  most_words = std::max<std::uint64_t>(context.memory / 8 / sizeof(std::uint64_t) / outputs(), 256);
}

LevelSizes& LevelSizes::operator+=(const LevelSizes& other) {
  for (unsigned level = 0; level <= kMaxLevels; ++level) {
    entries[level] += other.entries[level];
    words[level] += other.words[level];
  }
  return *this;
}

LevelFacts LevelSizes::facts() const {
  LevelFacts facts;
  for (unsigned level = 0; level <= kMaxLevels && entries[level] > 0; ++level) {
    facts.entries[level] = entries[level];
    facts.bytes[level] = 8 * words[level];
  }
  facts.all_entries = std::accumulate(entries.begin(), entries.end(), std::uint64_t{0});
  return facts;
}

TreeOutput::TreeOutput(const BuildRoom& room, std::uint64_t word_limit, std::size_t most_held)
    : limit(word_limit),
      words(most_held > 0 ? most_held : room.most_words, room.scratch),
      large_lists(room.most_words / 16, room.scratch) {}

void TreeOutput::seal() {
  words.seal();
  large_lists.seal();
}

std::uint64_t TreeOutput::append(const TreeOutput& other) {
  const std::uint64_t start = words.size();
  other.words.for_each_piece(0, other.words.size(), [&](auto piece) { words.append(piece); });
  other.large_lists.for_each(0, other.large_lists.size(), [&](const LargeList& list) {
    large_lists.push({start + list.entries, list.size});
  });
  sizes += other.sizes;
  return start;
}

void TreeOutput::write_to(OutputFile& file) const {
  words.for_each_piece(0, words.size(), [&](auto piece) { file.put_all(piece); });
}

}  // namespace kerrata
