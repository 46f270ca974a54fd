// Sequences that move from memory to a scratch file when they outgrow their share.
#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <vector>

#include "io/store/file.hpp"

namespace kerrata {

// Append, then call seal(), then read; reading is safe from several threads.
template <class T>
class Spill {
 public:
  Spill(std::size_t most_held, const std::filesystem::path& scratch)
      : most_held_(most_held), scratch_(&scratch) {}

  std::uint64_t size() const { return spilled_ + held_.size(); }
  bool in_memory() const { return file_ == nullptr; }
  std::vector<T>& held() { return held_; }

  void push(const T& value) {
    if (held_.size() >= most_held_) spill();
    held_.push_back(value);
  }
  void append(std::span<const T> values) {
    held_.insert(held_.end(), values.begin(), values.end());
    if (held_.size() > most_held_) spill();
  }
  void seal() {
    if (in_memory()) return;
    spill();
    held_ = std::vector<T>();
    input_ = &file_->reader();
  }

  // Makes it empty, to append again.
  void clear() {
    held_.clear();
    spilled_ = 0;
    file_.reset();
  }

  T operator[](std::uint64_t index) const {
    if (in_memory()) return held_[index];
    T value;
    input_->read_array(index, std::span(&value, 1));
    return value;
  }

  // Calls take(span) on the values of [begin, end), in order.
  template <class Take>
  void for_each_piece(std::uint64_t begin, std::uint64_t end, Take take) const {
    constexpr std::uint64_t kPiece = 1 << 12;
    if (in_memory()) return take(std::span<const T>(held_.data() + begin, end - begin));
    std::vector<T> piece;
    for (; begin < end; begin += piece.size()) {
      piece.resize(std::min(kPiece, end - begin));
      input_->read_array(begin, std::span(piece));
      take(std::span<const T>(piece));
    }
  }
  template <class Take>
  void for_each(std::uint64_t begin, std::uint64_t end, Take take) const {
    for_each_piece(begin, end, [&](std::span<const T> piece) {
      for (const T& value : piece) take(value);
    });
  }

 private:
  void spill() {
    if (in_memory()) file_ = std::make_unique<ScratchFile>(*scratch_);
    file_->writer().put_all(held_);
    spilled_ += held_.size();
    held_.clear();
  }

  std::size_t most_held_;
  const std::filesystem::path* scratch_;
  std::vector<T> held_;
  std::uint64_t spilled_ = 0;
  std::unique_ptr<ScratchFile> file_;
  const InputFile* input_ = nullptr;
};

}  // namespace kerrata
