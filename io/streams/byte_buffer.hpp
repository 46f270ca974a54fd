// Output on its way: a buffer that formatters write into through a bare pointer, and a sink.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstring>
#include <memory>
#include <string_view>

namespace kerrata {

class ByteBuffer {
 public:
  explicit ByteBuffer(std::size_t capacity = 0) : data_(new char[capacity]), capacity_(capacity) {}

  // Returns the end of the contents, with room for `bytes` more. Follow with end_at().
  char* room_for(std::size_t bytes) {
    if (capacity_ - size_ < bytes) grow(bytes);
    return data_.get() + size_;
  }
  void end_at(const char* end) {
    size_ = end - data_.get();
    assert(size_ <= capacity_);
  }

  void append(std::string_view bytes) {
    end_at(std::copy(bytes.begin(), bytes.end(), room_for(bytes.size())));
  }
  void clear() { size_ = 0; }

  std::string_view view() const { return {data_.get(), size_}; }
  std::size_t size() const { return size_; }
  std::size_t capacity() const { return capacity_; }

 private:
  [[gnu::noinline]] void grow(std::size_t bytes) {
    ByteBuffer larger(std::max(size_ + bytes, 2 * capacity_));
    std::memcpy(larger.data_.get(), data_.get(), size_);
    larger.size_ = size_;
    *this = std::move(larger);
  }

  std::unique_ptr<char[]> data_;
  std::size_t size_ = 0;
  std::size_t capacity_;
};

// Takes bytes in order, from one thread at a time. Failures throw Error.
class ByteSink {
 public:
  virtual ~ByteSink() = default;

  virtual void write(std::string_view bytes) = 0;
  // Lends this thread to work that write() has left. Safe on any thread, also during write().
  virtual void help() {}
  // Passes on all that is held back, with the format's ending. Nothing is written after it.
  virtual void finish() {}
};

}  // namespace kerrata
