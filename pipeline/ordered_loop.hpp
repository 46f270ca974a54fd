// Takes input in chunks, works on all threads and writes in input order, in bounded memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "io/streams/byte_buffer.hpp"

namespace kerrata {

class OutputQueue;

// The output of the chunk in hand: a buffer for each sink.
class ChunkOutput {
 public:
  static constexpr std::size_t kPieceBytes = std::size_t{256} << 10;

  ChunkOutput(OutputQueue& queue, std::size_t sinks);

  // The reference stays good for the whole loop.
  ByteBuffer& buffer(std::size_t sink = 0) { return buffers_[sink]; }

  // Call between records. Passes a large buffer on, to be written or set aside; once too much is
  // set aside, waits for the chunk's turn. Throws if an earlier chunk has failed.
  void pass_on_if_large(std::size_t sink = 0) {
    if (buffers_[sink].size() >= kPieceBytes) pass_on(sink);
  }

  // The loop's own calls, around each chunk.
  void begin(std::uint64_t ticket) { ticket_ = ticket; }
  void end();

 private:
  void pass_on(std::size_t sink);

  OutputQueue& queue_;
  std::vector<ByteBuffer> buffers_;
  std::uint64_t ticket_ = 0;
};

// One for each thread.
class ChunkWorker {
 public:
  virtual ~ChunkWorker() = default;

  // Takes the next chunk, of about `amount` in the unit of ChunkSizes; false at the end of the
  // input. Only one worker is in take() at a time, so it should leave what it can to work().
  virtual bool take(std::size_t amount) = 0;
  virtual void work(ChunkOutput& output) = 0;
  // Between two chunks, when it keeps nobody waiting: does what will make take() quick.
  virtual void work_ahead() {}
};

// Chunks start at `least` and follow the work's speed so that each takes a few milliseconds.
// Where they are cut therefore varies between runs, and must not show in the output.
struct ChunkSizes {
  std::size_t least;
  std::size_t most;
};

inline constexpr std::size_t kHeldBytesPerThread = std::size_t{16} << 20;

// Runs a thread for each worker. They help the sinks, but do not finish them. Output that waits for
// its turn takes about `most_held` bytes at most; by default kHeldBytesPerThread for each worker.
// Of several failures, rethrows the first in input order.
void run_in_order(std::span<ChunkWorker* const> workers, std::span<ByteSink* const> sinks,
                  ChunkSizes sizes, std::optional<std::size_t> most_held = std::nullopt);

}  // namespace kerrata
