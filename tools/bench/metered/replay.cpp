// Takes the search out of `kerrata align`, and leaves all else as it is. A run on one thread with
// KERRATA_RECORD=FILE stores each read's hits. A run with KERRATA_REPLAY=FILE gives them to the
// selectors in place of a search, and so writes the same records, but for their MAPQ.
//
// FILE holds words: for each read its seed, its count of hits and those hits. FILE.starts holds
// each seed with its offset in FILE, in order.
#include <algorithm>
#include <bit>
#include <boost/iostreams/device/mapped_file.hpp>
#include <cstdlib>
#include <fstream>

#include "io/error.hpp"
#include "stages/query/searcher.hpp"

namespace kerrata {

void real_search(Searcher& searcher, std::span<Task* const> tasks) asm("__real_" SEARCH_SYMBOL);
void metered_search(Searcher& searcher, std::span<Task* const> tasks) asm("__wrap_" SEARCH_SYMBOL);

namespace {

struct RecordStart {
  std::uint64_t seed;
  std::uint64_t offset;
};

template <class Value>
void write_values(const std::string& path, const std::vector<Value>& values) {
  std::ofstream(path, std::ios::binary)
      .write(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value));
}

template <class Value>
std::span<const Value> values_in(const boost::iostreams::mapped_file_source& file) {
  return {reinterpret_cast<const Value*>(file.data()), file.size() / sizeof(Value)};
}

class HitRecorder {
 public:
  explicit HitRecorder(std::string path) : path_(std::move(path)) {}
  ~HitRecorder() {
    std::ranges::sort(starts_, {}, &RecordStart::seed);
    write_values(path_, words_);
    write_values(path_ + ".starts", starts_);
  }

  void add(const Selector<Hit>& selector) {
    starts_.push_back({selector.seed(), words_.size()});
    words_.push_back(selector.seed());
    words_.push_back(selector.held().size());
    for (const auto& entry : selector.held()) words_.push_back(entry.item.bits());
  }

 private:
  std::string path_;
  std::vector<std::uint64_t> words_;
  std::vector<RecordStart> starts_;
};

class HitReplay {
 public:
  explicit HitReplay(const std::string& path) : words_(path), starts_(path + ".starts") {}

  // Within a chunk, each read's record follows the last one's.
  void give(Selector<Hit>& selector) const {
    thread_local std::uint64_t at = 0;
    const auto words = values_in<std::uint64_t>(words_);
    if (at == words.size() || words[at] != selector.seed()) at = offset_of(selector.seed());
    const auto hits = words.subspan(at + 2, words[at + 1]);
    for (const std::uint64_t bits : hits) selector.add(std::bit_cast<Hit>(bits), {});
    at += 2 + hits.size();
  }

 private:
  std::uint64_t offset_of(std::uint64_t seed) const {
    const auto starts = values_in<RecordStart>(starts_);
    const auto found = std::ranges::lower_bound(starts, seed, {}, &RecordStart::seed);
    if (found == starts.end() || found->seed != seed) throw Error("a read was not recorded");
    return found->offset;
  }

  boost::iostreams::mapped_file_source words_;
  boost::iostreams::mapped_file_source starts_;
};

const char* const kRecordPath = std::getenv("KERRATA_RECORD");
const char* const kReplayPath = std::getenv("KERRATA_REPLAY");

}  // namespace

void metered_search(Searcher& searcher, std::span<Task* const> tasks) {
  if (kReplayPath != nullptr) {
    static const HitReplay replay(kReplayPath);
    for (Task* task : tasks) replay.give(task->selector);
    return;
  }
  real_search(searcher, tasks);
  if (kRecordPath == nullptr) return;
  static HitRecorder recorder(kRecordPath);
  for (const Task* task : tasks) recorder.add(task->selector);
}

}  // namespace kerrata
