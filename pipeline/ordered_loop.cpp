#include "pipeline/ordered_loop.hpp"

#include <omp.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <map>
#include <mutex>
#include <utility>

namespace kerrata {
namespace {

constexpr std::size_t kBufferBytes = ChunkOutput::kPieceBytes * 5 / 4;
constexpr std::uint64_t kNoTicket = ~std::uint64_t{0};

// Unwinds a chunk that will never be written.
struct Abandoned {};

}  // namespace

// Holds pieces of output until their chunk's turn. Whoever finds that the next piece is ready and
// nobody is writing does the writing, so no thread waits just because it finished early.
class OutputQueue {
 public:
  OutputQueue(std::span<ByteSink* const> sinks, std::size_t most_held)
      : sinks_(sinks), most_held_(most_held) {}

  // Takes the contents of `buffer`.
  void add(std::uint64_t ticket, std::size_t sink, ByteBuffer& buffer) {
    std::unique_lock lock(mutex_);
    Chunk& chunk = admit(ticket, lock);
    chunk.pieces.push_back({sink, take_contents(buffer)});
    held_ += cost_of(chunk.pieces.back());
    write_ready(lock);
  }

  void close(std::uint64_t ticket) {
    std::unique_lock lock(mutex_);
    admit(ticket, lock).closed = true;
    held_ += kEntryBytes;
    write_ready(lock);
  }

  void help_sinks() const {
    for (ByteSink* const sink : sinks_) sink->help();
  }

  // Call in a handler. Earlier chunks carry on, since one of them may fail too.
  void fail(std::uint64_t ticket) {
    const std::lock_guard lock(mutex_);
    note_failure(ticket);
  }

  bool failed() {
    const std::lock_guard lock(mutex_);
    return failed_ticket_ != kNoTicket;
  }

  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  struct Piece {
    std::size_t sink;
    ByteBuffer bytes;
  };
  struct Chunk {
    std::deque<Piece> pieces;
    bool closed = false;
  };

  static constexpr std::size_t kEntryBytes = 1024;  // about what a Chunk or Piece itself takes

  static std::size_t cost_of(const Piece& piece) { return piece.bytes.capacity() + kEntryBytes; }

  // The chunk whose turn it is may always have one piece waiting, so the queue cannot jam.
  Chunk& admit(std::uint64_t ticket, std::unique_lock<std::mutex>& lock) {
    Chunk& chunk = chunks_[ticket];
    changed_.wait(lock, [&] {
      return held_ < most_held_ || ticket >= failed_ticket_ ||
             (ticket == turn_ && chunk.pieces.empty());
    });
    if (ticket >= failed_ticket_) throw Abandoned();
    return chunk;
  }

  // Small contents are copied, so that they do not hold a whole buffer while they wait.
  ByteBuffer take_contents(ByteBuffer& buffer) {
    if (buffer.size() < kBufferBytes / 16) {
      ByteBuffer copy(buffer.size());
      copy.append(buffer.view());
      buffer.clear();
      return copy;
    }
    if (spares_.empty()) spares_.emplace_back(kBufferBytes);
    ByteBuffer contents = std::exchange(buffer, std::move(spares_.back()));
    spares_.pop_back();
    return contents;
  }

  void write_ready(std::unique_lock<std::mutex>& lock) {
    if (writing_) return;
    writing_ = true;
    while (turn_ < failed_ticket_) {
      Chunk& chunk = chunks_[turn_];
      if (!chunk.pieces.empty()) {
        Piece piece = std::move(chunk.pieces.front());
        chunk.pieces.pop_front();
        write(std::move(piece), lock);
      } else if (chunk.closed) {
        chunks_.erase(turn_++);
        held_ -= kEntryBytes;
      } else {
        break;
      }
      changed_.notify_all();
    }
    writing_ = false;
  }

  void write(Piece piece, std::unique_lock<std::mutex>& lock) {
    lock.unlock();
    try {
      sinks_[piece.sink]->write(piece.bytes.view());
      lock.lock();
    } catch (...) {
      lock.lock();
      note_failure(turn_);
    }
    held_ -= cost_of(piece);
    piece.bytes.clear();
    if (piece.bytes.capacity() == kBufferBytes) spares_.push_back(std::move(piece.bytes));
  }

  void note_failure(std::uint64_t ticket) {
    if (ticket >= failed_ticket_) return;
    failed_ticket_ = ticket;
    failure_ = std::current_exception();
    changed_.notify_all();
  }

  const std::span<ByteSink* const> sinks_;
  const std::size_t most_held_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<std::uint64_t, Chunk> chunks_;
  std::vector<ByteBuffer> spares_;
  std::size_t held_ = 0;
  std::uint64_t turn_ = 0;
  bool writing_ = false;
  std::uint64_t failed_ticket_ = kNoTicket;
  std::exception_ptr failure_;
};

ChunkOutput::ChunkOutput(OutputQueue& queue, std::size_t sinks) : queue_(queue) {
  while (buffers_.size() < sinks) buffers_.emplace_back(kBufferBytes);
}

void ChunkOutput::pass_on(std::size_t sink) {
  queue_.add(ticket_, sink, buffers_[sink]);
  queue_.help_sinks();
}

void ChunkOutput::end() {
  for (std::size_t sink = 0; sink < buffers_.size(); ++sink) {
    if (buffers_[sink].size() > 0) queue_.add(ticket_, sink, buffers_[sink]);
  }
  queue_.close(ticket_);
  queue_.help_sinks();
}

namespace {

using Clock = std::chrono::steady_clock;

std::size_t next_amount(std::size_t amount, Clock::duration taken, ChunkSizes sizes) {
  constexpr auto kAim = std::chrono::milliseconds(8);
  if (taken < kAim / 2) amount *= 2;
  if (taken > kAim * 2) amount /= 2;
  return std::clamp(amount, sizes.least, sizes.most);
}

// Numbers the chunks as workers take them.
class Tickets {
 public:
  // Sets `ticket` even if it throws.
  bool take(ChunkWorker& worker, std::size_t amount, std::uint64_t& ticket) {
    const std::lock_guard lock(mutex_);
    ticket = next_++;
    if (std::exchange(ended_, true)) return false;
    ended_ = !worker.take(amount);
    return !ended_;
  }

 private:
  std::mutex mutex_;
  std::uint64_t next_ = 0;
  bool ended_ = false;
};

}  // namespace

void run_in_order(std::span<ChunkWorker* const> workers, std::span<ByteSink* const> sinks,
                  ChunkSizes sizes, std::optional<std::size_t> most_held) {
  OutputQueue queue(sinks, most_held.value_or(kHeldBytesPerThread * workers.size()));
  Tickets tickets;
#pragma omp parallel num_threads(static_cast <int>(workers.size()))
  {
    ChunkWorker& worker = *workers[omp_get_thread_num()];
    std::uint64_t ticket = 0;
    try {
      ChunkOutput output(queue, sinks.size());
      std::size_t amount = sizes.least;
      while (!queue.failed() && tickets.take(worker, amount, ticket)) {
        const auto start = Clock::now();
        output.begin(ticket);
        worker.work(output);
        amount = next_amount(amount, Clock::now() - start, sizes);
        output.end();
        worker.work_ahead();
      }
    } catch (...) {
      queue.fail(ticket);
    }
  }
  queue.rethrow_failure();
}

}  // namespace kerrata
