// The lines that `kerrata search` writes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/streams/byte_buffer.hpp"
#include "stages/query/flanks.hpp"
#include "stages/query/selection/alignment.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

// One for each thread.
class BedFormatter {
 public:
  BedFormatter(const TextView& text, const Flanks* flanks, bool cigars)
      : text_(text), flanks_(flanks), cigars_(cigars) {}

  void set_pattern_name(std::string_view name);

  // BED6, the matched text as the hit's strand reads it, and the CIGAR if that is wanted. All take
  // in the flanks.
  void append_hit(const Alignment& hit, ByteBuffer& out);
  // Where its line starts in the whole text.
  std::uint64_t start_of(std::uint64_t begin, bool reverse) const {
    return begin - (flanks_ != nullptr ? flanks_->on_left(reverse) : 0);
  }
  void append_count(std::uint64_t hits, ByteBuffer& out) const;

 private:
  TextView text_;
  const Flanks* flanks_;
  bool cigars_;
  ByteBuffer name_;
  std::string letters_;
};

}  // namespace kerrata
