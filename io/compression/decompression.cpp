#include <array>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "io/compression/decoders.hpp"

namespace kerrata {
namespace {

using namespace std::string_view_literals;

// Blocks that one thread fills from a source while another drains them.
class Ring {
 public:
  explicit Ring(Source source) : source_(std::move(source)) {}

  void fill_until_stopped() {
    std::exception_ptr failure;
    try {
      while (wait_for_room() && fill_block()) continue;
    } catch (...) {
      failure = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    failure_ = std::move(failure);
    done_ = true;
    changed_.notify_all();
  }

  // Gives up the block it last returned, and waits for the next; empty at the end.
  std::string_view next_block() {
    std::unique_lock lock(mutex_);
    released_ = taken_;
    if (filled_ - released_ <= kBlocks / 2) changed_.notify_all();
    changed_.wait(lock, [&] { return done_ || taken_ < filled_; });
    if (taken_ < filled_) return blocks_[taken_++ % kBlocks];
    if (failure_) std::rethrow_exception(failure_);
    return {};
  }

  // False if the filling thread does not end soon, as when it waits on a silent pipe.
  bool stop() {
    std::unique_lock lock(mutex_);
    stopped_ = true;
    changed_.notify_all();
    return changed_.wait_for(lock, std::chrono::milliseconds(500), [&] { return done_; });
  }

 private:
  static constexpr std::size_t kBlocks = 16;
  static constexpr std::size_t kBlockBytes = std::size_t{256} << 10;

  bool wait_for_room() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return stopped_ || filled_ - released_ < kBlocks; });
    return !stopped_;
  }

  bool fill_block() {
    const std::size_t slot = filled_ % kBlocks;
    if (!storage_[slot]) storage_[slot].reset(new char[kBlockBytes]);
    blocks_[slot] = {storage_[slot].get(), source_->read(storage_[slot].get(), kBlockBytes)};
    if (blocks_[slot].empty()) return false;
    const std::lock_guard lock(mutex_);
    ++filled_;
    changed_.notify_all();
    return true;
  }

  Source source_;
  std::array<std::unique_ptr<char[]>, kBlocks> storage_;
  std::array<std::string_view, kBlocks> blocks_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::uint64_t filled_ = 0;
  std::uint64_t taken_ = 0;
  std::uint64_t released_ = 0;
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

  ~ReadAhead() override {
    if (ring_->stop()) {
      thread_.join();
    } else {
      thread_.detach();
    }
  }

 private:
  std::size_t produce(char* data, std::size_t most) override {
    if (block_.empty()) block_ = ring_->next_block();
    const std::size_t bytes = block_.copy(data, most);
    block_.remove_prefix(bytes);
    return bytes;
  }

  std::shared_ptr<Ring> ring_;
  std::thread thread_;
  std::string_view block_;
};

bool is_bzip2(std::string_view head) {
  if (!head.starts_with("BZh") || head.size() < 4 || head[3] < '1' || head[3] > '9') return false;
  head.remove_prefix(4);  // text can begin like that too, so look for a block or the end
  return "1AY&SY"sv.starts_with(head) || "\x17\x72\x45\x38\x50\x90"sv.starts_with(head);
}

bool is_zstd(std::string_view head) {
  const bool skippable =
      head.size() >= 4 && (head[0] & 0xF0) == 0x50 && head.substr(1, 3) == "*M\x18";
  return skippable || head.starts_with("\x28\xb5\x2f\xfd");
}

using Decoder = Source (*)(Source);

Decoder decoder_for(ByteSource& source) {
  const std::string_view head = source.peek(10);
  if (head.starts_with("\x1f\x8b")) return gzip_decoder;
  if (is_bzip2(head)) return bzip2_decoder;
  if (head.starts_with("\xfd\x37zXZ")) return xz_decoder;
  return is_zstd(head) ? zstd_decoder : nullptr;
}

}  // namespace

Source decompressed(Source source) {
  constexpr int kMostLayers = 3;  // downloads are sometimes compressed twice
  int layers = 0;
  for (; const Decoder decoder = decoder_for(*source); ++layers) {
    if (layers == kMostLayers) source->fail("compressed too many times over");
    source = decoder(std::move(source));
  }
  if (layers == 0) return source;
  return std::make_unique<ReadAhead>(std::move(source));
}

}  // namespace kerrata
