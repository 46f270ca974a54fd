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
  static Operation kind_of(std::uint32_t code) { return static_cast<Operation>(code & 15); }
  static char letter_of(std::uint32_t code) { return "MIDNS"[code & 15]; }
  static std::uint32_t code_of(Operation kind, std::uint32_t length) { return length << 4 | kind; }

  Cigar() = default;
  explicit Cigar(std::uint32_t matches) { append(kMatch, matches); }

  void clear() {
    codes_.clear();
    clipped_left = clipped_right = reference_length_ = inserted_ = 0;
  }
  // Takes no soft clip, and joins like operations.
  void append(Operation kind, std::uint32_t length) {
    if (length == 0) return;
    (kind == kInsertion ? inserted_ : reference_length_) += length;
    if (!codes_.empty() && kind_of(codes_.back()) == kind) {
      codes_.back() += length << 4;
    } else {
      codes_.push_back(code_of(kind, length));
    }
  }

  // The operations between the clips.
  auto begin() const { return codes_.begin(); }
  auto end() const { return codes_.end(); }
  std::size_t size() const { return codes_.size(); }
  // Whether it pairs every base of the read with the next of the reference.
  bool is_plain() const { return size() == 1 && clipped_left + clipped_right == 0; }
  std::uint32_t reference_length() const { return reference_length_; }
  std::uint32_t inserted() const { return inserted_; }

  // Calls visit(kind, length, offset in the read, offset from the first reference base) for each.
  template <class Visit>
  void walk(Visit visit) const {
    std::uint32_t in_read = clipped_left;
    std::uint32_t in_reference = 0;
    for (const std::uint32_t code : codes_) {
      visit(kind_of(code), length_of(code), in_read, in_reference);
      if (kind_of(code) != kDeletion) in_read += length_of(code);
      if (kind_of(code) != kInsertion) in_reference += length_of(code);
    }
  }

  bool operator==(const Cigar&) const = default;

  std::uint32_t clipped_left = 0;
  std::uint32_t clipped_right = 0;

 private:
  std::uint32_t reference_length_ = 0;
  std::uint32_t inserted_ = 0;
  std::u32string codes_;
};

}  // namespace kerrata
