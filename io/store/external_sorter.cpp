#include "io/store/external_sorter.hpp"

#include <optional>
#include <utility>

#include "io/store/mapping.hpp"
#include "io/store/sorted_runs.hpp"

namespace kerrata {

template <std::size_t Words>
struct ExternalSorter<Words>::State {
  using Run = SortedRun<Record>;
  using Merger = RunMerger<Record>;

  std::uint64_t memory;
  std::filesystem::path scratch;
  int threads;
  std::uint64_t size = 0;
  bool reading = false;
  std::span<const Record> ready;  // sorted, and not yet returned

  std::optional<Mapping> buffer;
  std::size_t capacity = 0;
  std::size_t held = 0;

  std::optional<RunFile> file;
  std::vector<Run> runs;
  std::optional<Merger> merger;

  State(std::uint64_t memory, std::filesystem::path scratch)
      : memory(memory),
        scratch(std::move(scratch)),
        threads(static_cast<int>(
            std::clamp<std::uint64_t>(memory / 16 / kRadixSpareBytes, 1, omp_get_max_threads()))) {
    const std::uint64_t beside = threads * kRadixSpareBytes + kRunBlockBytes;
    allocate(memory - std::min(memory / 2, beside));
  }

  void allocate(std::uint64_t bytes) {
    capacity = std::max<std::size_t>(bytes / sizeof(Record), 1);
    buffer.emplace(capacity * sizeof(Record));
  }
  Record* records() const { return reinterpret_cast<Record*>(buffer->data()); }

  std::span<const Record> take_sorted() {
    const std::span<Record> sorted(records(), std::exchange(held, 0));
    radix_sort(sorted, threads);
    return sorted;
  }

  void spill() {
    if (!file) file.emplace(scratch);
    runs.emplace_back().append(*file, take_sorted());
    if (capacity < Run::Block::size) allocate(kRunBlockBytes);
  }

  std::size_t most_runs_merged() const {
    const std::uint64_t budget = std::max(memory, kLeastMemory);
    const std::uint64_t blocks = size * sizeof(Record) / kRunBlockBytes;
    const std::uint64_t tables = std::min(budget / 2, blocks * Merger::kBytesPerBlock);
    return (budget - tables) / kRunBlockBytes - Merger::kExtraBlocks;
  }

  // Replaces the oldest `count` runs by their merger.
  void merge_oldest(std::size_t count) {
    const std::span<const Run> oldest(runs.data(), count);
    Run merged;
    {
      Merger partial(*file, oldest);
      for (auto block = partial.next(); !block.empty(); block = partial.next()) {
        merged.append(*file, block);
      }
    }
    for (const Run& run : oldest) {
      file->raw().discard(run.blocks[0].bid.offset, run.blocks.size() * kRunBlockBytes);
    }
    runs.erase(runs.begin(), runs.begin() + count);
    runs.push_back(std::move(merged));
  }

  void start_merging() {
    if (held > 0) spill();
    buffer.reset();
    const std::size_t most = most_runs_merged();
    while (runs.size() > most) merge_oldest(std::min(most, runs.size() - most + 1));
    merger.emplace(*file, runs);
  }

  std::span<const Record> next() {
    if (!std::exchange(reading, true)) {
      if (!file) return take_sorted();
      start_merging();
    }
    const std::span<const Record> block = merger ? merger->next() : std::span<const Record>();
    if (block.empty()) {
      buffer.reset();
      merger.reset();
      file.reset();
    }
    return block;
  }
};

template <std::size_t Words>
ExternalSorter<Words>::ExternalSorter(std::uint64_t memory, const std::filesystem::path& scratch)
    : state_(std::make_unique<State>(memory, scratch)) {}

template <std::size_t Words>
ExternalSorter<Words>::~ExternalSorter() = default;

template <std::size_t Words>
void ExternalSorter<Words>::push(std::span<const Record> records) {
  State& state = *state_;
  state.size += records.size();
  while (!records.empty()) {
    if (state.held == state.capacity) state.spill();
    const std::size_t count = std::min(records.size(), state.capacity - state.held);
    std::copy_n(records.begin(), count, state.records() + state.held);
    state.held += count;
    records = records.subspan(count);
  }
}

template <std::size_t Words>
std::uint64_t ExternalSorter<Words>::size() const {
  return state_->size;
}

template <std::size_t Words>
std::span<const SortRecord<Words>> ExternalSorter<Words>::next() {
  State& state = *state_;
  if (state.ready.empty()) state.ready = state.next();
  const auto piece = state.ready.first(std::min(state.ready.size(), kMostReturned));
  state.ready = state.ready.subspan(piece.size());
  return piece;
}

template class ExternalSorter<2>;
template class ExternalSorter<3>;
template class ExternalSorter<5>;

}  // namespace kerrata
