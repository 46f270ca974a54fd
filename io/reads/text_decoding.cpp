#include <algorithm>
#include <cstring>

#include "io/streams/byte_source.hpp"
#include "io/streams/input_window.hpp"

namespace kerrata {
namespace {

using namespace std::string_view_literals;

struct WideEncoding {
  unsigned unit_bytes;
  bool big_endian;
};

// UTF-16 or UTF-32 as UTF-8.
class WideDecoder : public ByteSource {
 public:
  WideDecoder(Source wide, WideEncoding encoding)
      : ByteSource(wide->name()), input_(std::move(wide)), encoding_(encoding) {}

 private:
  std::size_t produce(char* data, std::size_t most) override {
    if (used_ == decoded_.size()) {
      decoded_.clear();
      used_ = 0;
      while (decoded_.size() < InputWindow::kBytes && !input_.fill().empty()) append(next_point());
    }
    const std::size_t bytes = decoded_.copy(data, most, used_);
    used_ += bytes;
    return bytes;
  }

  std::uint32_t next_unit() {
    const unsigned bytes = encoding_.unit_bytes;
    const std::string_view held = input_.fill(bytes);
    if (held.size() < bytes) fail_as("cut short");
    input_.consume(bytes);
    const std::uint32_t unit = little_endian(held.substr(0, bytes));
    return encoding_.big_endian ? __builtin_bswap32(unit) >> (32 - 8 * bytes) : unit;
  }

  std::uint32_t next_point() {
    const std::uint32_t first = next_unit();
    if (first > 0x10FFFF) fail_as("damaged");
    if (first < 0xD800 || first > 0xDFFF) return first;
    const std::uint32_t second = next_unit();
    if (first > 0xDBFF || second < 0xDC00 || second > 0xDFFF) fail_as("damaged");
    return 0x10000 + ((first & 0x3FF) << 10 | (second & 0x3FF));
  }

  void append(std::uint32_t point) {
    int tail = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    decoded_ += static_cast<char>("\0\xC0\xE0\xF0"[tail] | point >> 6 * tail);
    while (tail-- > 0) decoded_ += static_cast<char>(0x80 | (point >> 6 * tail & 0x3F));
  }

  [[noreturn]] void fail_as(const std::string& fault) const {
    fail("the UTF-" + std::to_string(8 * encoding_.unit_bytes) + " text is " + fault);
  }

  InputWindow input_;
  WideEncoding encoding_;
  std::string decoded_;
  std::size_t used_ = 0;
};

class LineEndFilter : public ByteSource {
 public:
  explicit LineEndFilter(Source text) : ByteSource(text->name()), text_(std::move(text)) {}

 private:
  std::size_t produce(char* data, std::size_t most) override {
    for (;;) {
      const std::size_t bytes = text_->read(data, most);
      if (bytes == 0) return 0;
      if (const std::size_t kept = convert(data, bytes); kept > 0) return kept;
    }
  }

  std::size_t convert(char* data, std::size_t bytes) {
    const std::string_view text(data, bytes);
    std::size_t kept = 0;
    for (std::size_t at = 0; at < bytes;) {
      if (std::exchange(after_return_, false) && text[at] == '\n') ++at;
      const std::size_t end = std::min(text.find('\r', at), bytes);
      if (kept != at) std::memmove(data + kept, data + at, end - at);
      kept += end - at;
      after_return_ = end < bytes;
      if (after_return_) data[kept++] = '\n';
      at = end + 1;
    }
    return kept;
  }

  Source text_;
  bool after_return_ = false;
};

// By the byte-order mark, or by the zeros in two characters of ASCII.
WideEncoding encoding_of(std::string_view head) {
  if (head.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (head.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (head.starts_with("\xFF\xFE")) return {2, false};
  if (head.starts_with("\xFE\xFF")) return {2, true};
  if (head.size() == 4) {
    if (head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0) return {2, false};
    if (head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0) return {2, true};
  }
  return {1, false};
}

}  // namespace

Source as_text(Source source) {
  if (const WideEncoding encoding = encoding_of(source->peek(4)); encoding.unit_bytes > 1) {
    source = std::make_unique<WideDecoder>(std::move(source), encoding);
  }
  if (char mark[3]; source->peek(sizeof mark) == "\xEF\xBB\xBF") source->read(mark, sizeof mark);
  return std::make_unique<LineEndFilter>(std::move(source));
}

}  // namespace kerrata
