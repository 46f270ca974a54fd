// Sorts more records than fit in memory. This is the only door to STXXL.
//
// STXXL's runs_merger merges the runs, but our radix sort makes them: with stxxl::sorter, indexing
// human chrX in --memory 256M on 2 threads took 24% longer (5.3 s against 4.3, medians of three).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>

namespace kerrata {

// Records are ordered word by word. The all-zero and all-one records are allowed.
template <std::size_t Words>
using SortRecord = std::array<std::uint64_t, Words>;

// Push everything, then read. Use it from one thread, outside OpenMP regions; it sorts on all
// threads itself. Input that fits in `memory` never touches the disk. Built for 2, 3 and 5 words.
template <std::size_t Words>
class ExternalSorter {
 public:
  using Record = SortRecord<Words>;

  // Holds at most `memory` bytes or, once it has to use the disk, kLeastMemory if that is more.
  static constexpr std::uint64_t kLeastMemory = std::uint64_t{16} << 20;

  static constexpr std::size_t kMostReturned = 1 << 16;

  ExternalSorter(std::uint64_t memory, const std::filesystem::path& scratch);
  ~ExternalSorter();

  void push(std::span<const Record> records);
  std::uint64_t size() const { return size_; }

  // The next records in order, at most kMostReturned, valid until the next call. Empty at the end,
  // when its memory and scratch are freed.
  std::span<const Record> next();

 private:
  struct State;
  std::unique_ptr<State> state_;
  std::uint64_t size_ = 0;
  std::span<const Record> ready_;  // sorted, and not yet returned
};

}  // namespace kerrata
