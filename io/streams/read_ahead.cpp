#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cassert>
#include <condition_variable>
#include <cstring>
#include <optional>
#include <thread>

#include "io/store/raw_file.hpp"
#include "io/streams/byte_source.hpp"
#include "io/streams/cpus.hpp"
#include "io/streams/destination.hpp"

namespace kerrata {
namespace {

using Clock = std::chrono::steady_clock;

// What the rings of files that are read in step share.
struct RingGroup {
  std::mutex mutex;
  std::condition_variable changed;
  std::array<std::optional<Clock::time_point>, 2> awaited_since;  // for a ring that has run dry
};

// Bytes that one thread fills from a source while another drains them. The counts only grow, and
// the ring's are taken modulo its size. Each thread works on its own part without the lock.
//
//   ring  | free | older bytes | free |      scratch  | gone | newer bytes |
//                ^ drained_    ^ filled_                     ^ recalled_   ^ spilled_
//
// Scratch takes what the ring cannot while the other ring of the group is awaited, because one
// program may be writing both.
class Ring {
 public:
  Ring(Source source, std::size_t size, std::shared_ptr<RingGroup> group, int member)
      : source_(std::move(source)), size_(size), group_(std::move(group)), member_(member) {}

  void fill_until_stopped() {
    std::exception_ptr failure;
    try {
      while (fill()) continue;
    } catch (...) {
      failure = std::current_exception();
    }
    const std::lock_guard lock(group_->mutex);
    failure_ = std::move(failure);
    done_ = true;
    group_->changed.notify_all();
  }

  std::size_t drain(char* data, std::size_t most) {
    Lock lock(group_->mutex);
    await_bytes(lock);
    if (held() == 0 && backlog() > 0) return recall(data, most, lock);
    if (held() == 0 && failure_) std::rethrow_exception(failure_);
    const std::size_t bytes = std::min({most, held(), size_ - drained_ % size_});
    lock.unlock();
    std::memcpy(data, &bytes_[drained_ % size_], bytes);
    lock.lock();
    drained_ += bytes;
    if (held() <= size_ / 2) group_->changed.notify_all();
    return bytes;
  }

  // False if the filling thread does not end soon, as when it waits on a silent pipe.
  bool stop() {
    Lock lock(group_->mutex);
    stopped_ = true;
    group_->changed.notify_all();
    return group_->changed.wait_for(lock, std::chrono::milliseconds(500), [&] { return done_; });
  }

 private:
  using Lock = std::unique_lock<std::mutex>;
  static constexpr std::size_t kStep = std::size_t{256} << 10;

  std::size_t held() const { return filled_ - drained_; }
  std::uint64_t backlog() const { return spilled_ - recalled_; }

  void await_bytes(Lock& lock) {
    const auto ready = [&] { return done_ || held() > 0 || backlog() > 0; };
    if (ready()) return;
    group_->awaited_since[member_] = Clock::now();
    group_->changed.notify_all();
    group_->changed.wait(lock, ready);
    group_->awaited_since[member_].reset();
  }

  // The other file may just have a slower writer of its own, so the backlog may grow only with the
  // time for which that file has been silent: by one step a millisecond.
  bool fill() {
    Lock lock(group_->mutex);
    while (!stopped_) {
      if (backlog() == 0 && held() + kStep <= size_) return fill_ring(lock);
      if (const auto since = group_->awaited_since[1 - member_]) {
        const auto due = *since + std::chrono::milliseconds(2 + backlog() / kStep);
        if (Clock::now() >= due) return spill(lock);
        group_->changed.wait_until(lock, due);
      } else {
        group_->changed.wait(lock);
      }
    }
    return false;
  }

  bool fill_ring(Lock& lock) {
    lock.unlock();
    const std::size_t at = filled_ % size_;
    const std::size_t bytes = source_->read(&bytes_[at], std::min(kStep, size_ - at));
    lock.lock();
    filled_ += bytes;
    assert(held() <= size_ && backlog() == 0);
    group_->changed.notify_all();
    return bytes > 0;
  }

  bool spill(Lock& lock) {
    lock.unlock();
    char block[1 << 16];
    const std::size_t bytes = source_->read(block, sizeof block);
    if (!scratch_) scratch_.emplace(temporary_folder(), RawFile::Mode::kScratch);
    scratch_->append(block, bytes);
    lock.lock();
    spilled_ += bytes;
    group_->changed.notify_all();
    return bytes > 0;
  }

  std::size_t recall(char* data, std::size_t most, Lock& lock) {
    const auto bytes = std::min<std::uint64_t>({most, backlog(), kStep - recalled_ % kStep});
    lock.unlock();
    scratch_->read(recalled_, data, bytes);
    if ((recalled_ + bytes) % kStep == 0) scratch_->discard(recalled_ + bytes - kStep, kStep);
    lock.lock();
    recalled_ += bytes;
    if (backlog() == 0) group_->changed.notify_all();
    return bytes;
  }

  Source source_;
  std::size_t size_;
  std::shared_ptr<RingGroup> group_;
  int member_;
  std::unique_ptr<char[]> bytes_{new char[size_]};
  std::optional<RawFile> scratch_;
  std::uint64_t filled_ = 0;
  std::uint64_t drained_ = 0;
  std::uint64_t spilled_ = 0;
  std::uint64_t recalled_ = 0;
  bool stopped_ = false;
  bool done_ = false;
  std::exception_ptr failure_;
};

class ReadAhead : public ByteSource {
 public:
  ReadAhead(Source source, std::size_t bytes, std::shared_ptr<RingGroup> group, int member)
      : ByteSource(source),
        ring_(std::make_shared<Ring>(std::move(source), bytes, std::move(group), member)) {
    const AnyCpu unbound;
    thread_ = std::thread([ring = ring_] { ring->fill_until_stopped(); });
  }
  ~ReadAhead() override { ring_->stop() ? thread_.join() : thread_.detach(); }

 private:
  std::size_t produce(char* data, std::size_t most) override { return ring_->drain(data, most); }

  std::shared_ptr<Ring> ring_;
  std::thread thread_;
};

bool is_pipe(const std::filesystem::path& path) {
  struct stat status {};
  const int result = path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status);
  return result == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

}  // namespace

Source read_ahead(Source source) {
  return std::make_unique<ReadAhead>(std::move(source), 4 << 20, std::make_shared<RingGroup>(), 0);
}

std::pair<Source, Source> open_abreast(const std::filesystem::path& first,
                                       const std::filesystem::path& second) {
  constexpr std::size_t kBytes = 8 << 20;  // twice one of cutadapt's blocks
  std::pair files{open_raw(first), open_raw(second)};
  if (!is_pipe(first) || !is_pipe(second)) return files;
  const auto group = std::make_shared<RingGroup>();
  return {std::make_unique<ReadAhead>(std::move(files.first), kBytes, group, 0),
          std::make_unique<ReadAhead>(std::move(files.second), kBytes, group, 1)};
}

}  // namespace kerrata
