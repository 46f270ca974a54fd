#include "io/streams/input_window.hpp"

#include <cstring>

namespace kerrata {

void InputWindow::refill(std::size_t least) {
  assert(least <= kBytes);
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= std::exchange(begin_, 0);
  while (end_ < least) {
    const std::size_t bytes = source_->read(buffer_.data() + end_, kBytes - end_);
    if (bytes == 0) return;
    end_ += bytes;
  }
}

bool InputWindow::transfer(std::size_t bytes, std::string* out) {
  while (bytes > 0) {
    const std::string_view piece = fill().substr(0, bytes);
    if (piece.empty()) return false;
    if (out != nullptr) out->append(piece);
    consume(piece.size());
    bytes -= piece.size();
  }
  return true;
}

}  // namespace kerrata
