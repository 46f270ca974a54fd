// Where errata trees are built: the memory their builders share, and what they have written.
#pragma once

#include <array>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <functional>

#include "io/store/spill.hpp"
#include "stages/errata/tree_form.hpp"
#include "stages/stage.hpp"

namespace kerrata {

struct BuildRoom {
  BuildRoom(const BuildContext& context, unsigned levels);

  // How many outputs of most_words may be held at once.
  std::size_t outputs() const { return std::size_t{4} * threads; }

  int threads;
  std::uint32_t most_suffixes;  // in a list that one thread builds alone, in memory
  std::size_t most_words;       // of one output, before it spills
  std::uint64_t sorter_memory;
  std::filesystem::path scratch;
  // Called now and then during a large tree, outside OpenMP regions, with its words so far.
  std::function<void(std::uint64_t)> progress = [](std::uint64_t) {};
};

struct LevelSizes {
  std::array<std::uint64_t, kMaxLevels + 1> entries{};
  std::array<std::uint64_t, kMaxLevels + 1> words{};

  LevelSizes& operator+=(const LevelSizes& other);
  LevelFacts facts() const;
};

// A stored list that is large enough to be given a grid.
struct LargeList {
  std::uint64_t entries;  // their place among the words
  std::uint64_t size;
};

using GridMatrix = WaveletMatrix<std::uint32_t>;

// A grid is a wavelet matrix for each block of this many entries, so it is built in bounded memory.
inline constexpr std::uint32_t kGridBlock = 1 << 20;

// The errata stage leaves room for this.
inline std::uint64_t grid_words(std::uint64_t list_size, std::uint64_t group_size) {
  const unsigned levels = bits_for(group_size - 1);
  const std::uint64_t rest = list_size % kGridBlock;
  return list_size / kGridBlock * GridMatrix::words(kGridBlock, levels) +
         (rest > 0 ? GridMatrix::words(rest, levels) : 0);
}

class TreeTooLarge : public std::exception {};

struct TreeOutput {
  TreeOutput(const BuildRoom& room, std::uint64_t word_limit, std::size_t most_held = 0);

  void seal();
  // Takes a sealed output; returns where it now starts.
  std::uint64_t append(const TreeOutput& other);
  // Writes a sealed output's words.
  void write_to(OutputFile& file) const;

  std::uint64_t limit;  // in words
  Spill<std::uint64_t> words;
  Spill<LargeList> large_lists;
  LevelSizes sizes;
};

}  // namespace kerrata
