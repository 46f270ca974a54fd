// The lines that `kerrata search` writes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/streams/byte_buffer.hpp"
#include "stages/query/hit.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

// One for each thread.
class BedFormatter {
 public:
  explicit BedFormatter(const TextView& text) : text_(text) {}

  void set_pattern_name(std::string_view name);

  // BED6 and the matched text, as the hit's strand reads it.
  void append_hit(Hit hit, std::uint64_t length, ByteBuffer& out);
  void append_count(std::uint64_t hits, ByteBuffer& out) const;

 private:
  TextView text_;
  ByteBuffer name_;
  std::string letters_;
};

}  // namespace kerrata
