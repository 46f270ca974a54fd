// A buffer that slides over a source.
#pragma once

#include <cassert>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "io/streams/byte_source.hpp"

namespace kerrata {

class InputWindow {
 public:
  static constexpr std::size_t kBytes = std::size_t{128} << 10;

  explicit InputWindow(Source source) : source_(std::move(source)), buffer_(kBytes) {}

  const ByteSource& source() const { return *source_; }

  // Bytes that have been read and not consumed. Views last until the window is next filled.
  std::string_view held() const { return {buffer_.data() + begin_, end_ - begin_}; }
  // held(), after filling it to `least` bytes (at most kBytes) unless the input ends first.
  std::string_view fill(std::size_t least = 1) {
    if (end_ - begin_ < least) refill(least);
    return held();
  }
  void consume(std::size_t bytes) {
    begin_ += bytes;
    assert(begin_ <= end_);
  }

  // Consumes `bytes` bytes and appends them to `out`, if given; false if the input ends first.
  bool transfer(std::size_t bytes, std::string* out = nullptr);

 private:
  void refill(std::size_t least);

  Source source_;
  std::vector<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

// The unsigned number whose bytes, lowest first, are `bytes`.
inline std::uint32_t little_endian(std::string_view bytes) {
  std::uint32_t value = 0;
  for (std::size_t i = bytes.size(); i-- > 0;) {
    value = value << 8 | static_cast<unsigned char>(bytes[i]);
  }
  return value;
}

}  // namespace kerrata
