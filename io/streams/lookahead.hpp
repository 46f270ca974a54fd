// Decompression ahead of need, by whichever thread has time for it.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <vector>

#include "io/streams/byte_buffer.hpp"
#include "io/streams/byte_source.hpp"

namespace kerrata {

// The bytes of another source. It has no thread of its own, and so adds to no count of CPUs. If
// nobody has worked ahead, read() fetches for itself.
class Lookahead : public ByteSource {
 public:
  static constexpr std::size_t kPieceBytes = std::size_t{128} << 10;
  static constexpr std::size_t kMostPieces = 16;

  explicit Lookahead(Source source) : ByteSource(source), source_(std::move(source)) {}

  // Fetches until it is full, unless another thread is at it. Safe on any thread, also during
  // read(). A failure waits for its place in the stream.
  void work_ahead();

 private:
  using Lock = std::unique_lock<std::mutex>;

  std::size_t produce(char* data, std::size_t most) override;
  bool next_piece();
  void fetch_piece(Lock& lock);

  Source source_;
  ByteBuffer current_;
  std::size_t used_ = 0;  // of current_

  std::mutex mutex_;
  std::condition_variable fetched_;
  std::deque<ByteBuffer> pieces_;
  std::vector<ByteBuffer> spares_;
  bool fetching_ = false;
  bool ended_ = false;
  std::exception_ptr failure_;
};

}  // namespace kerrata
