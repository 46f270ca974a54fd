// The external sorter's runs on disk, merged by STXXL's prefetcher and loser tree.
//
// STXXL's own disk manager is left out. It is set up once for the whole process, prints to standard
// output, writes logs in the working directory and rethrows failed writes from destructors.
#pragma once

// STXXL reads this before it defines its logging macros.
#define STXXL_VERBOSE_LEVEL (-100)

#include <cassert>  // which its headers use without including

#include <stxxl/bits/algo/losertree.h>
#include <stxxl/bits/algo/run_cursor.h>
#include <stxxl/bits/algo/sort_helper.h>
#include <stxxl/bits/io/disk_queued_file.h>
#include <stxxl/bits/mng/block_prefetcher.h>
#include <stxxl/bits/mng/typed_block.h>

#include <algorithm>
#include <cstring>
#include <exception>
#include <memory>
#include <mutex>
#include <numeric>
#include <span>
#include <vector>

#include "io/store/radix_sort.hpp"
#include "io/store/raw_file.hpp"

namespace kerrata {

// A whole number of pages, and of records of 2, 3 and 5 words.
inline constexpr unsigned kRunBlockBytes = 480 << 10;

// Lets STXXL's I/O thread read a scratch file. That thread must not throw, so a failure waits for
// check().
class RunFile : public stxxl::disk_queued_file {
 public:
  explicit RunFile(const std::filesystem::path& scratch)
      : disk_queued_file(DEFAULT_QUEUE, NO_ALLOCATOR), raw_(scratch, RawFile::Mode::kScratch) {}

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

template <class Record>
struct SortedRun {
  using Block = stxxl::typed_block<kRunBlockBytes, Record>;
  using Trigger = stxxl::sort_helper::trigger_entry<Block>;

  std::vector<Trigger> blocks;  // where each lies, and its first record
  std::uint64_t size = 0;

  // Only the last call may end inside a block. That block is filled with all-one records, which
  // sort last and cannot be told from real ones, so no value is reserved as a sentinel.
  void append(RunFile& file, std::span<const Record> records) {
    for (std::size_t at = 0; at < records.size(); at += Block::size) {
      blocks.push_back(
          {{&file, static_cast<stxxl::int64>(file.size() + at * sizeof(Record))}, records[at]});
    }
    file.raw().append(records.data(), records.size_bytes());
    const std::vector<unsigned char> filling(
        (kRunBlockBytes - records.size_bytes() % kRunBlockBytes) % kRunBlockBytes, 0xFF);
    file.raw().append(filling.data(), filling.size());
    size += records.size();
  }
};

template <class Record>
class RunMerger {
  using Run = SortedRun<Record>;
  using Block = typename Run::Block;
  using Triggers = std::vector<typename Run::Trigger>;

 public:
  // It holds a block for each run and these: two read ahead, one of output, one for its tables.
  static constexpr std::size_t kExtraBlocks = 4;
  // Its tables, for each block on disk.
  static constexpr std::size_t kBytesPerBlock = 256;

  RunMerger(RunFile& file, std::span<const Run> runs)
      : file_(file),
        blocks_(in_order_of_need(runs)),
        schedule_(counting(blocks_.size())),
        prefetcher_(blocks_.begin(), blocks_.end(), schedule_.data(), runs.size() + 2),
        tree_(&prefetcher_, runs.size(), CursorLess(Less())),
        output_(Block::size) {
    for (const Run& run : runs) left_ += run.size;
  }

  // A whole block, but for the last; empty at the end.
  std::span<const Record> next() {
    const std::size_t count = std::min<std::uint64_t>(left_, output_.size());
    tree_.multi_merge(output_.data(), output_.data() + count);
    file_.check();
    left_ -= count;
    return {output_.data(), count};
  }

 private:
  struct Less {
    bool operator()(const Record& a, const Record& b) const { return radix::less(a, b); }
  };
  using Prefetcher = stxxl::block_prefetcher<Block, typename Triggers::iterator>;
  using CursorLess = stxxl::sort_helper::run_cursor2_cmp<Block, Prefetcher, Less>;

  static Triggers in_order_of_need(std::span<const Run> runs) {
    Triggers blocks;
    for (const Run& run : runs) blocks.insert(blocks.end(), run.blocks.begin(), run.blocks.end());
    std::stable_sort(blocks.begin(), blocks.end(),
                     [](const auto& a, const auto& b) { return Less()(a.value, b.value); });
    return blocks;
  }
  static std::vector<stxxl::int_type> counting(std::size_t count) {
    std::vector<stxxl::int_type> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
  }

  RunFile& file_;
  Triggers blocks_;
  std::vector<stxxl::int_type> schedule_;
  Prefetcher prefetcher_;
  stxxl::loser_tree<stxxl::run_cursor2<Block, Prefetcher>, CursorLess> tree_;
  std::vector<Record> output_;
  std::uint64_t left_ = 0;
};

}  // namespace kerrata
