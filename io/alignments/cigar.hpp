// How a read's bases pair with the reference's, from left to right along the reference.
#pragma once

#include <cstdint>
#include <string>

namespace kerrata {

// A small value: up to three operations need no allocation. Each is coded as in BAM:
//
//   | length: 28 | operation: 4 |
class Cigar {
 public:
  enum Operation : std::uint8_t { kMatch = 0, kInsertion = 1, kDeletion = 2, kSoftClip = 4 };

  static std::uint32_t length_of(std::uint32_t code) { return code >> 4; }
  static char letter_of(std::uint32_t code) { return "MIDNS"[code & 15]; }
  static std::uint32_t code_of(Operation kind, std::uint32_t length) { return length << 4 | kind; }

  Cigar() = default;
  explicit Cigar(std::uint32_t matches) { append(kMatch, matches); }

  void append(Operation kind, std::uint32_t length) { codes_.push_back(code_of(kind, length)); }

  auto begin() const { return codes_.begin(); }
  auto end() const { return codes_.end(); }
  std::uint32_t reference_length() const {
    std::uint32_t length = 0;
    for (const std::uint32_t code : codes_) {
      if ((code & 15) == kMatch || (code & 15) == kDeletion) length += length_of(code);
    }
    return length;
  }

  bool operator==(const Cigar&) const = default;

 private:
  std::u32string codes_;
};

}  // namespace kerrata
