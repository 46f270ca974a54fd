#include <algorithm>
#include <cassert>
#include <condition_variable>
#include <cstring>
#include <mutex>
#include <thread>

#include "io/streams/byte_source.hpp"

namespace kerrata {
namespace {

// Bytes that one thread fills from a source while another drains them. Both counts only grow, and
// are taken modulo kBytes. Each thread works on its own part without the lock.
//
//   | free | to be drained | free |
//          ^ drained_      ^ filled_
class Ring {
 public:
  explicit Ring(Source source) : source_(std::move(source)) {}

  void fill_until_stopped() {
    std::exception_ptr failure;
    try {
      while (fill()) continue;
    } catch (...) {
      failure = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    failure_ = std::move(failure);
    done_ = true;
    changed_.notify_all();
  }

  std::size_t drain(char* data, std::size_t most) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return done_ || held() > 0; });
    if (held() == 0 && failure_) std::rethrow_exception(failure_);
    const std::size_t bytes = std::min({most, held(), kBytes - drained_ % kBytes});
    lock.unlock();
    std::memcpy(data, &bytes_[drained_ % kBytes], bytes);
    lock.lock();
    drained_ += bytes;
    if (held() <= kBytes / 2) changed_.notify_all();
    return bytes;
  }

  // False if the filling thread does not end soon, as when it waits on a silent pipe.
  bool stop() {
    std::unique_lock lock(mutex_);
    stopped_ = true;
    changed_.notify_all();
    return changed_.wait_for(lock, std::chrono::milliseconds(500), [&] { return done_; });
  }

 private:
  static constexpr std::size_t kBytes = std::size_t{4} << 20;
  static constexpr std::size_t kStep = std::size_t{256} << 10;

  std::size_t held() const { return filled_ - drained_; }

  bool fill() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return stopped_ || held() + kStep <= kBytes; });
    if (stopped_) return false;
    lock.unlock();
    const std::size_t at = filled_ % kBytes;
    const std::size_t bytes = source_->read(&bytes_[at], std::min(kStep, kBytes - at));
    lock.lock();
    filled_ += bytes;
    assert(held() <= kBytes);
    changed_.notify_all();
    return bytes > 0;
  }

  Source source_;
  std::unique_ptr<char[]> bytes_{new char[kBytes]};
  std::mutex mutex_;
  std::condition_variable changed_;
  std::uint64_t filled_ = 0;
  std::uint64_t drained_ = 0;
  bool stopped_ = false;
  bool done_ = false;
  std::exception_ptr failure_;
};

class ReadAhead : public ByteSource {
 public:
  explicit ReadAhead(Source source)
      : ByteSource(source->name()),
        ring_(std::make_shared<Ring>(std::move(source))),
        thread_([ring = ring_] { ring->fill_until_stopped(); }) {}
  ~ReadAhead() override { ring_->stop() ? thread_.join() : thread_.detach(); }

 private:
  std::size_t produce(char* data, std::size_t most) override { return ring_->drain(data, most); }

  std::shared_ptr<Ring> ring_;
  std::thread thread_;
};

}  // namespace

Source read_ahead(Source source) { return std::make_unique<ReadAhead>(std::move(source)); }

}  // namespace kerrata
