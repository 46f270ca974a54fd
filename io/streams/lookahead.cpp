#include "io/streams/lookahead.hpp"

namespace kerrata {

void Lookahead::work_ahead() {
  Lock lock(mutex_);
  while (!fetching_ && !ended_ && pieces_.size() < kMostPieces) fetch_piece(lock);
}

std::size_t Lookahead::produce(char* data, std::size_t most) {
  if (used_ == current_.size() && !next_piece()) return 0;
  const std::size_t bytes = current_.view().copy(data, most, used_);
  used_ += bytes;
  return bytes;
}

bool Lookahead::next_piece() {
  Lock lock(mutex_);
  while (pieces_.empty() && !ended_) fetching_ ? fetched_.wait(lock) : fetch_piece(lock);
  if (pieces_.empty() && failure_) std::rethrow_exception(failure_);
  if (pieces_.empty()) return false;
  spares_.push_back(std::exchange(current_, std::move(pieces_.front())));
  pieces_.pop_front();
  used_ = 0;
  return true;
}

void Lookahead::fetch_piece(Lock& lock) {
  if (spares_.empty()) spares_.emplace_back();
  ByteBuffer piece = std::move(spares_.back());
  spares_.pop_back();
  piece.clear();
  fetching_ = true;
  lock.unlock();
  std::exception_ptr failure;
  try {
    char* const data = piece.room_for(kPieceBytes);
    piece.end_at(data + source_->read(data, kPieceBytes));
  } catch (...) {
    failure = std::current_exception();
  }
  lock.lock();
  fetching_ = false;
  failure_ = failure;
  ended_ = piece.size() == 0;
  fetched_.notify_all();
  if (!ended_) pieces_.push_back(std::move(piece));
}

}  // namespace kerrata
