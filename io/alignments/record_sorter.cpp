#include "io/alignments/record_sorter.hpp"

#include <algorithm>
#include <cassert>
#include <cstring>

#include "io/store/radix_sort.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kLeastRunBuffer = 16 << 10;
constexpr std::uint64_t kMostRunBuffer = 256 << 10;  // more would only leave the cache

}  // namespace

RecordSorter::RecordSorter(std::uint64_t memory, const std::filesystem::path& scratch)
    : buffer_bytes_(memory / 16),
      arena_bytes_((memory - 2 * buffer_bytes_) / sizeof(KeyedOffset) * sizeof(KeyedOffset)),
      arena_(arena_bytes_),
      scratch_(scratch, RawFile::Mode::kScratch) {}

bool RecordSorter::has_room(std::size_t bytes) const {
  return used_ + bytes + (count_ + 1) * sizeof(KeyedOffset) <= arena_bytes_;
}

std::span<KeyedOffset> RecordSorter::keys() const {
  return {reinterpret_cast<KeyedOffset*>(arena_.data() + arena_bytes_) - count_, count_};
}

void RecordSorter::write(std::string_view records) {
  bytes_ += records.size();
  while (!records.empty()) {
    const SortPrefix prefix = SortPrefix::of(records.data());
    assert(prefix.record_bytes() <= records.size());
    const std::string_view record = records.substr(0, prefix.record_bytes());
    records.remove_prefix(record.size());
    if (!has_room(record.size()) && count_ > 0) runs_.push_back(spill(*take_held()));
    if (has_room(record.size())) {
      std::memcpy(arena_.data() + used_, record.data(), record.size());
      ++count_;
      keys().front() = {prefix.key(), used_};
      used_ += record.size();
    } else {
      runs_.push_back({scratch_.size(), scratch_.size() + record.size()});
      scratch_.append(record.data(), record.size());
    }
  }
}

// They are valid until the next write().
std::unique_ptr<SortedRecords> RecordSorter::take_held() {
  const std::span<KeyedOffset> sorted = keys();
  radix_sort(sorted, 1);
  used_ = count_ = 0;
  return records_in_memory(reinterpret_cast<const char*>(arena_.data()), sorted);
}

RecordSorter::Extent RecordSorter::spill(SortedRecords& records) {
  const std::uint64_t begin = scratch_.size();
  ByteBuffer buffer(std::min(buffer_bytes_, kMostRunBuffer));
  for (bool more = true; more;) {
    const std::string_view record = records.next();
    more = !record.empty();
    if (!more || buffer.size() + record.size() > buffer.capacity()) {
      scratch_.append(buffer.view().data(), buffer.size());
      buffer.clear();
    }
    buffer.append(record);
  }
  return {begin, scratch_.size()};
}

std::vector<std::unique_ptr<SortedRecords>> RecordSorter::open_runs(
    std::span<const Extent> runs) const {
  std::vector<std::unique_ptr<SortedRecords>> opened;
  for (const Extent& run : runs) {
    opened.push_back(records_in_file(scratch_, run.begin, run.end,
                                     std::min(buffer_bytes_ / runs.size(), kMostRunBuffer)));
  }
  return opened;
}

// Merges neighbours only, so that ties keep their order, and no more of them than it must.
void RecordSorter::reduce_runs(std::size_t most) {
  for (std::size_t first = 0; runs_.size() > most; ++first) {
    if (first + 1 >= runs_.size()) first = 0;
    const std::size_t count = std::min({most, runs_.size() - first, runs_.size() - most + 1});
    const std::span<const Extent> group(&runs_[first], count);
    const Extent joined = spill(*merged(open_runs(group)));
    for (const Extent& run : group) scratch_.discard(run.begin, run.end - run.begin);
    runs_.erase(runs_.begin() + first + 1, runs_.begin() + first + count);
    runs_[first] = joined;
  }
}

void RecordSorter::finish() {
  reduce_runs(std::max<std::size_t>(buffer_bytes_ / kLeastRunBuffer, 2));
  std::vector<std::unique_ptr<SortedRecords>> runs = open_runs(runs_);
  runs.push_back(take_held());
  merge_ = merged(std::move(runs));
}

}  // namespace kerrata
