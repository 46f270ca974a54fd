#include "io/store/external_sorter.hpp"

// STXXL reads these: no messages, blocks fetched in the order of need, and a merge on one thread.
#define STXXL_VERBOSE_LEVEL (-100)
#define STXXL_SORT_OPTIMAL_PREFETCHING 0
#define STXXL_PARALLEL_MULTIWAY_MERGE 0

#include <algorithm>
#include <cassert>
#include <cstdlib>
#include <exception>
#include <iostream>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

// Hidden, STXXL's singletons would be ours alone. Its library would then keep its own, with the
// default disk, /var/tmp/stxxl, which one job locks and removes.
#pragma GCC visibility push(default)
#include <stxxl/io>
#include <stxxl/stream>
#pragma GCC visibility pop

#include "io/store/mapping.hpp"
#include "io/store/radix_sort.hpp"
#include "io/store/raw_file.hpp"

namespace kerrata {
namespace {

// A whole number of pages, and of records of 2, 3 and 5 words.
constexpr unsigned kBlockBytes = 480 << 10;

// The merger wants STXXL's disk manager, which would print to standard output and make files of its
// own. It gets an empty disk in memory, and is never asked for a block.
void start_stxxl() {
  for (const char* log : {"STXXLLOGFILE", "STXXLERRLOGFILE"}) setenv(log, "/dev/null", 1);
  std::streambuf* const output = std::cout.rdbuf(nullptr);
  stxxl::config::get_instance()->add_disk({"unused", 0, "memory"});
  stxxl::block_manager::get_instance();
  std::cout.rdbuf(output);
}

// Lets STXXL's I/O thread read a scratch file. That thread must not throw, so a failure waits for
// check().
class RunFile : public stxxl::disk_queued_file {
 public:
  explicit RunFile(const std::filesystem::path& scratch)
      : disk_queued_file(DEFAULT_QUEUE, NO_ALLOCATOR), raw_(scratch, RawFile::Mode::kScratch) {
    static std::once_flag started;
    std::call_once(started, start_stxxl);
  }

  RawFile& raw() { return raw_; }
  void check() {
    const std::lock_guard lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
  }

  void serve(void* buffer, offset_type offset, size_type bytes,
             stxxl::request::request_type) override {
    try {
      raw_.read(offset, buffer, bytes);
    } catch (...) {
      const std::lock_guard lock(mutex_);
      failure_ = std::current_exception();
    }
  }
  void set_size(offset_type) override {}
  offset_type size() override { return raw_.size(); }
  void lock() override {}
  const char* io_type() const override { return "scratch"; }

 private:
  RawFile raw_;
  std::mutex mutex_;
  std::exception_ptr failure_;
};

}  // namespace

template <std::size_t Words>
struct ExternalSorter<Words>::State {
  struct Order {
    bool operator()(const Record& a, const Record& b) const { return radix::less(a, b); }
    static Record min_value() { return {}; }
    static Record max_value() { return {UINT64_MAX}; }  // only for blocks that STXXL would write
  };
  using Creator = stxxl::stream::runs_creator<stxxl::stream::use_push<Record>, Order, kBlockBytes>;
  using Runs = typename Creator::sorted_runs_data_type;
  using Merger = stxxl::stream::runs_merger<typename Creator::sorted_runs_type, Order>;
  struct Run {
    typename Runs::run_type blocks;  // where each lies, and its first record
    std::uint64_t size = 0;
  };
  static constexpr std::size_t kBlockRecords = kBlockBytes / sizeof(Record);

  std::uint64_t memory;
  std::filesystem::path scratch;
  int threads = static_cast<int>(
      std::clamp<std::uint64_t>(memory / 16 / kRadixSpareBytes, 1, omp_get_max_threads()));
  PageArray<Record> buffer{std::max<std::size_t>(
      (memory - std::min(memory / 2, threads* kRadixSpareBytes + kBlockBytes)) / sizeof(Record),
      1)};
  std::size_t held = 0;
  std::optional<RunFile> file{};
  std::vector<Run> runs{};
  std::optional<Merger> merger{};

  std::span<const Record> take_sorted() {
    const std::span<Record> sorted(buffer.data(), std::exchange(held, 0));
    radix_sort(sorted, threads);
    return sorted;
  }

  // Only a run's last records may end inside a block. That block is filled with all-one records,
  // which sort last and cannot be told from real ones, so no value is reserved as a sentinel.
  void append(Run& run, std::span<const Record> records) {
    assert(run.size % kBlockRecords == 0);
    for (std::size_t at = 0; at < records.size(); at += kBlockRecords) {
      run.blocks.push_back(
          {{&*file, static_cast<stxxl::int64>(file->size() + at * sizeof(Record))}, records[at]});
    }
    file->raw().append(records.data(), records.size_bytes());
    const std::vector<unsigned char> filling(
        (kBlockBytes - records.size_bytes() % kBlockBytes) % kBlockBytes, 0xFF);
    file->raw().append(filling.data(), filling.size());
    run.size += records.size();
  }

  void spill() {
    if (!file) file.emplace(scratch);
    append(runs.emplace_back(), take_sorted());
    if (buffer.size() < kBlockRecords) buffer = PageArray<Record>(kBlockRecords);
  }

  // The merger takes a block for each run, two to read ahead and one for its output.
  void open_merger(std::span<const Run> some) {
    typename Creator::sorted_runs_type listed(new Runs);
    for (const Run& run : some) listed->add_run(run.blocks, run.size);
    merger.emplace(listed, Order(), (some.size() + 3) * kBlockBytes);
  }

  // A whole block, but for the last; empty at the end.
  std::span<const Record> merge_block() {
    const std::span<Record> block(buffer.data(),
                                  std::min<std::uint64_t>(merger->size(), kBlockRecords));
    for (Record& record : block) {
      record = **merger;
      ++*merger;
    }
    file->check();
    return block;
  }

  // Merges the oldest runs into one until the rest can be merged at once.
  void start_merging() {
    constexpr std::uint64_t kTableBytesABlock = 256;
    constexpr std::size_t kExtraBlocks = 5;
    if (held > 0) spill();
    buffer = PageArray<Record>(kBlockRecords);
    const std::uint64_t budget = std::max(memory, kLeastMemory);
    const std::uint64_t tables = file->size() / kBlockBytes * kTableBytesABlock;
    const std::size_t most = (budget - std::min(budget / 2, tables)) / kBlockBytes - kExtraBlocks;
    while (runs.size() > most) {
      const std::span<const Run> oldest(runs.data(), std::min(most, runs.size() - most + 1));
      Run merged;
      for (open_merger(oldest); !merger->empty();) append(merged, merge_block());
      for (const Run& run : oldest) {
        file->raw().discard(run.blocks[0].bid.offset, run.blocks.size() * kBlockBytes);
      }
      runs.erase(runs.begin(), runs.begin() + oldest.size());
      runs.push_back(std::move(merged));
    }
    open_merger(runs);
  }

  std::span<const Record> next() {
    if (!file) return take_sorted();
    if (!merger) start_merging();
    return merge_block();
  }
};

template <std::size_t Words>
ExternalSorter<Words>::ExternalSorter(std::uint64_t memory, const std::filesystem::path& scratch)
    : state_(new State{memory, scratch}) {}

template <std::size_t Words>
ExternalSorter<Words>::~ExternalSorter() = default;

template <std::size_t Words>
void ExternalSorter<Words>::push(std::span<const Record> records) {
  State& state = *state_;
  size_ += records.size();
  while (!records.empty()) {
    if (state.held == state.buffer.size()) state.spill();
    const std::size_t count = std::min(records.size(), state.buffer.size() - state.held);
    std::copy_n(records.begin(), count, state.buffer.data() + state.held);
    state.held += count;
    records = records.subspan(count);
  }
}

template <std::size_t Words>
std::span<const SortRecord<Words>> ExternalSorter<Words>::next() {
  if (ready_.empty() && state_) ready_ = state_->next();
  if (ready_.empty()) state_.reset();
  const auto piece = ready_.first(std::min(ready_.size(), kMostReturned));
  ready_ = ready_.subspan(piece.size());
  return piece;
}

template class ExternalSorter<2>;
template class ExternalSorter<3>;
template class ExternalSorter<5>;

}  // namespace kerrata
