#include <algorithm>
#include <bit>
#include <cstring>

#include "io/reads/letters.hpp"
#include "io/reads/quick_looks.hpp"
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
      : ByteSource(wide), input_(std::move(wide)), encoding_(encoding) {}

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

// Rewrites each piece of text in place, and never lengthens it.
class TextFilter : public ByteSource {
 public:
  explicit TextFilter(Source text) : ByteSource(text), text_(std::move(text)) {}

 protected:
  // Returns the new size.
  virtual std::size_t convert(char* data, std::size_t bytes) = 0;

  Source text_;

 private:
  std::size_t produce(char* data, std::size_t most) final {
    for (;;) {
      const std::size_t bytes = text_->read(data, most);
      if (bytes == 0) return 0;
      if (const std::size_t kept = convert(data, bytes); kept > 0) return kept;
    }
  }
};

class LineEndFilter final : public TextFilter {
 public:
  using TextFilter::TextFilter;

 private:
  std::size_t convert(char* data, std::size_t bytes) override {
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

  bool after_return_ = false;
};

class BlankFilter final : public TextFilter {
 public:
  using TextFilter::TextFilter;

 private:
  // In UTF-8. The blanks are Unicode's spaces; the rest are the soft hyphen, marks of no width and
  // the byte-order mark, which joined files leave inside.
  static constexpr std::string_view kBlanks =
      "\u00A0 \u2000 \u2001 \u2002 \u2003 \u2004 \u2005 \u2006 \u2007 \u2008 \u2009 \u200A \u202F "
      "\u205F \u3000";
  static constexpr std::string_view kInvisible = "\u00AD \u200B \u200E \u200F \u2060 \uFEFF";

  std::size_t convert(char* data, std::size_t bytes) override {
    if (is_plain_ascii({data, bytes})) {
      after_ascii_ = true;
      return bytes;
    }
    std::size_t kept = 0;
    for (std::size_t at = 0; at < bytes;) {
      const char byte = data[at];
      const std::string wide = character_at({data + at, bytes - at});
      const bool blank = is_among(wide, kBlanks) || (byte == '\xA0' && after_ascii_);  // Latin-1's
      const bool invisible = is_among(wide, kInvisible);
      if (!invisible) data[kept++] = blank ? ' ' : byte;
      after_ascii_ = blank || invisible || !(byte & 0x80);
      at += blank || invisible ? std::max<std::size_t>(wide.size(), 1) : 1;
      if (char rest[2]; at > bytes) text_->read(rest, at - bytes);
    }
    return kept;
  }

  // The character of two or three bytes that starts `rest`, and may end in the next piece.
  std::string character_at(std::string_view rest) {
    const std::size_t size = std::countl_one(static_cast<unsigned char>(rest[0]));
    if (size != 2 && size != 3) return {};
    std::string wide(rest.substr(0, size));
    return wide.append(text_->peek(size - wide.size()));
  }

  bool after_ascii_ = true;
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

Source as_utf8(Source source) {
  if (const WideEncoding encoding = encoding_of(source->peek(4)); encoding.unit_bytes > 1) {
    source = std::make_unique<WideDecoder>(std::move(source), encoding);
  }
  if (char mark[3]; source->peek(sizeof mark) == "\xEF\xBB\xBF") source->read(mark, sizeof mark);
  return source;
}

Source as_text(Source source) {
  return std::make_unique<LineEndFilter>(as_utf8(std::move(source)));
}

Source with_plain_blanks(Source text) { return std::make_unique<BlankFilter>(std::move(text)); }

}  // namespace kerrata
