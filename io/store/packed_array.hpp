// Arrays of integers that are 1 to 57 bits wide, lowest bit first. A value may span two words.
//
//   bit 0: | value 0 | value 1 | ... | zeros to the end of a word |
#pragma once

#include <cassert>
#include <cstdint>
#include <span>
#include <utility>

#include "io/store/bits.hpp"
#include "io/store/file.hpp"

namespace kerrata {

// A view; the 8 bytes after the last value must be readable, as they are in a stage file.
class PackedArray {
 public:
  PackedArray() = default;
  PackedArray(const void* data, unsigned width)
      : data_(static_cast<const char*>(data)), width_(width), mask_(low_bits(width)) {}

  std::uint64_t operator[](std::uint64_t index) const {
    const std::uint64_t bit = index * width_;
    return load_word(data_ + bit / 8) >> bit % 8 & mask_;
  }
  void prefetch(std::uint64_t index) const { kerrata::prefetch(data_ + index * width_ / 8); }

 private:
  const char* data_ = nullptr;
  std::uint64_t width_ = 0;
  std::uint64_t mask_ = 0;
};

class PackedWriter {
 public:
  PackedWriter(OutputFile& file, unsigned width) : file_(file), width_(width) {}

  void push(std::uint64_t value) {
    assert(width_ >= 1 && width_ <= 57 && value >> width_ == 0);
    word_ |= value << used_;
    used_ += width_;
    if (used_ < 64) return;
    used_ -= 64;
    push_word(std::exchange(word_, value >> (width_ - used_)));
  }
  // Fills the last word with zeros, after which whole words may be pushed among the values.
  void fill_word() {
    if (std::exchange(used_, 0) > 0) push_word(std::exchange(word_, 0));
  }
  void push_word(std::uint64_t word) {
    words_[count_++] = word;
    if (count_ == kWords) drain();
  }

  // Writes the last word; call it once, after the last value.
  void finish() {
    fill_word();
    drain();
  }

 private:
  static constexpr unsigned kWords = 256;

  void drain() {
    file_.write(words_, count_ * sizeof word_);
    count_ = 0;
  }

  OutputFile& file_;
  unsigned width_;
  unsigned used_ = 0;
  unsigned count_ = 0;
  std::uint64_t word_ = 0;
  std::uint64_t words_[kWords];
};

// Fills `values` from element `first` of a packed stage file, without mapping it.
void read_packed(const InputFile& file, unsigned width, std::uint64_t first,
                 std::span<std::uint64_t> values);

}  // namespace kerrata
