#include "io/alignments/run_merge.hpp"

#include <algorithm>
#include <cassert>
#include <cstring>
#include <tuple>

#include "io/store/bits.hpp"

namespace kerrata {
namespace {

class MemoryRun final : public SortedRecords {
 public:
  MemoryRun(const char* records, std::span<const KeyedOffset> order)
      : records_(records), order_(order) {}

  std::string_view next() override {
    constexpr std::size_t kAhead = 8;
    if (order_.empty()) return {};
    if (order_.size() > kAhead) {
      for (const int line : {0, 64, 128, 192, 256}) prefetch(records_ + order_[kAhead][1] + line);
    }
    const char* const record = records_ + order_[0][1];
    order_ = order_.subspan(1);
    return {record, SortPrefix::of(record).record_bytes()};
  }

 private:
  const char* records_;
  std::span<const KeyedOffset> order_;
};

class FileRun final : public SortedRecords {
 public:
  FileRun(const RawFile& file, std::uint64_t begin, std::uint64_t end, std::size_t buffer_bytes)
      : file_(file), unread_(begin), end_(end), buffer_(buffer_bytes) {}

  std::string_view next() override {
    if (held_.empty() && unread_ == end_) return {};
    hold(sizeof(SortPrefix));
    const std::size_t size = SortPrefix::of(held_.data()).record_bytes();
    hold(size);
    const std::string_view record = held_.substr(0, size);
    held_.remove_prefix(size);
    return record;
  }

 private:
  void hold(std::size_t least) {
    const std::size_t kept = held_.size();
    if (kept >= least) return;
    if (kept > 0) std::memmove(buffer_.data(), held_.data(), kept);
    if (buffer_.size() < least) buffer_.resize(least);
    const std::size_t added = std::min<std::uint64_t>(buffer_.size() - kept, end_ - unread_);
    file_.read(unread_, buffer_.data() + kept, added);
    unread_ += added;
    held_ = {buffer_.data(), kept + added};
    assert(held_.size() >= least);
  }

  const RawFile& file_;
  std::uint64_t unread_;
  std::uint64_t end_;
  std::vector<char> buffer_;
  std::string_view held_;
};

class Merger final : public SortedRecords {
 public:
  explicit Merger(std::vector<std::unique_ptr<SortedRecords>> runs) : runs_(std::move(runs)) {
    for (std::size_t run = 0; run < runs_.size(); ++run) advance(run);
  }

  // The run of the last record moves on only now, which keeps that record valid.
  std::string_view next() override {
    if (!last_.record.empty()) advance(last_.run);
    if (heads_.empty()) return last_.record = {};
    std::ranges::pop_heap(heads_, std::greater());
    last_ = heads_.back();
    heads_.pop_back();
    return last_.record;
  }

 private:
  struct Head {
    std::uint64_t key = 0;
    std::size_t run = 0;
    std::string_view record;

    bool operator>(const Head& other) const {
      return std::tie(key, run) > std::tie(other.key, other.run);
    }
  };

  void advance(std::size_t run) {
    const std::string_view record = runs_[run]->next();
    if (record.empty()) return;
    heads_.push_back({SortPrefix::of(record.data()).key(), run, record});
    std::ranges::push_heap(heads_, std::greater());
  }

  std::vector<std::unique_ptr<SortedRecords>> runs_;
  std::vector<Head> heads_;  // a heap
  Head last_;
};

}  // namespace

std::unique_ptr<SortedRecords> records_in_memory(const char* records,
                                                 std::span<const KeyedOffset> order) {
  return std::make_unique<MemoryRun>(records, order);
}

std::unique_ptr<SortedRecords> records_in_file(const RawFile& file, std::uint64_t begin,
                                               std::uint64_t end, std::size_t buffer_bytes) {
  return std::make_unique<FileRun>(file, begin, end, buffer_bytes);
}

std::unique_ptr<SortedRecords> merged(std::vector<std::unique_ptr<SortedRecords>> runs) {
  if (runs.size() == 1) return std::move(runs[0]);
  return std::make_unique<Merger>(std::move(runs));
}

}  // namespace kerrata
