#include "io/compression/bgzf_sink.hpp"

#include <utility>

namespace kerrata {
namespace {

constexpr std::size_t kBlocksPerThread = 10;

template <class Thing, class... Arguments>
std::unique_ptr<Thing> spare_or_new(std::vector<std::unique_ptr<Thing>>& spares,
                                    Arguments... arguments) {
  if (spares.empty()) return std::make_unique<Thing>(arguments...);
  std::unique_ptr<Thing> spare = std::move(spares.back());
  spares.pop_back();
  return spare;
}

}  // namespace

BgzfSink::BgzfSink(ByteSink& destination, Compression compression, BlockWatcher watcher)
    : destination_(destination),
      level_(compression.level),
      most_waiting_(kBlocksPerThread * compression.threads),
      watcher_(std::move(watcher)) {}

void BgzfSink::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::string_view part = bytes.substr(0, kBgzfContentBytes - filling_->content.size());
    filling_->content.append(part);
    bytes.remove_prefix(part.size());
    if (filling_->content.size() == kBgzfContentBytes) end_block();
  }
}

void BgzfSink::end_block() {
  if (filling_->content.size() == 0) return;
  Lock lock(mutex_);
  backlog_.push_back({std::exchange(filling_, spare_or_new(spare_blocks_))});
  filling_->content.clear();
  reduce_backlog(most_waiting_, lock);
}

void BgzfSink::help() {
  Lock lock(mutex_);
  while (pack_next(lock)) continue;
}

void BgzfSink::finish() {
  end_block();
  Lock lock(mutex_);
  reduce_backlog(0, lock);
  destination_.write(kBgzfEndMark);
}

void BgzfSink::reduce_backlog(std::size_t most, Lock& lock) {
  while (backlog_.size() > most) {
    if (!pack_next(lock)) shrunk_.wait(lock);
  }
}

// False if every block is in another thread's hands. After a failure, throws it on every thread.
bool BgzfSink::pack_next(Lock& lock) {
  if (failure_) std::rethrow_exception(failure_);
  if (claimed_ == backlog_.size()) return false;
  Waiting& waiting = backlog_[claimed_++];
  try {
    std::unique_ptr<BgzfPacker> packer = spare_or_new(spare_packers_, level_);
    lock.unlock();
    packer->pack(waiting.block->content.view(), waiting.block->packed);
    lock.lock();
    waiting.packed = true;
    spare_packers_.push_back(std::move(packer));
    write_packed(lock);
  } catch (...) {
    if (!lock) lock.lock();
    failure_ = std::current_exception();
    shrunk_.notify_all();
    throw;
  }
  return true;
}

// A failure leaves writing_ set, so that nothing is written after the gap.
void BgzfSink::write_packed(Lock& lock) {
  if (std::exchange(writing_, true)) return;
  while (!backlog_.empty() && backlog_.front().packed) {
    const Block& block = *backlog_.front().block;
    lock.unlock();
    destination_.write(block.packed.view());
    if (watcher_) watcher_(block.content.view(), written_, written_ + block.packed.size());
    written_ += block.packed.size();
    lock.lock();
    spare_blocks_.push_back(std::move(backlog_.front().block));
    backlog_.pop_front();
    --claimed_;
    shrunk_.notify_all();
  }
  writing_ = false;
}

}  // namespace kerrata
