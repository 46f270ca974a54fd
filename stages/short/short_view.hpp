// The lists of the short-pattern index, mapped.
#pragma once

#include <cstdint>
#include <vector>

#include "io/store/packed_array.hpp"
#include "stages/short/layout.hpp"

namespace kerrata {

struct TerminalRange {
  std::uint64_t begin;
  std::uint64_t end;

  std::uint64_t size() const { return end - begin; }
};

// Strings are words, first letter highest.
class ShortList {
 public:
  ShortList(const StageReader& stage, const TextView& text, const ShortLayout& layout,
            const ListShape& shape);

  bool sampled() const { return shape_.sampling > 1; }

  // The terminals that start with the first `letters` letters of `word`, from 1 to the depth of
  // the directory.
  TerminalRange bucket(std::uint64_t word, unsigned letters) const {
    const std::uint64_t first = first_bucket(word, letters);
    return {directory_[first], directory_[first + (std::uint64_t{1} << 2 * (depth_ - letters))]};
  }
  void prefetch_bucket(std::uint64_t word, unsigned letters) const {
    directory_.prefetch(first_bucket(word, letters));
  }

  // The part of `range` that starts with the first `letters` letters of `word` (Lemma 4.5). Adds
  // the terminals it compares to `examined`.
  TerminalRange narrow(TerminalRange range, std::uint64_t word, unsigned letters,
                       std::uint64_t& examined) const;

  std::uint64_t terminal(std::uint64_t index) const {
    return sampled() ? decode(index) : terminals_[index];
  }
  template <class Visit>
  void for_each_terminal(TerminalRange range, Visit visit) const {
    if (sampled()) {
      for (std::uint64_t index = range.begin; index < range.end; ++index) visit(decode(index));
      return;
    }
    const PackedArray terminals = terminals_;
    for (std::uint64_t index = range.begin; index < range.end; ++index) visit(terminals[index]);
  }

  // Fetches the text of the first and last terminals, which in most buckets are all there are.
  void prefetch_text(TerminalRange range) const {
    if (sampled()) return;
    text_.prefetch(format_.position(terminals_[range.begin]));
    text_.prefetch(format_.position(terminals_[range.begin + range.size() / 2]));
    text_.prefetch(format_.position(terminals_[range.end - 1]));
  }
  void prefetch_terminals(TerminalRange range) const {
    if (sampled()) return;
    terminals_.prefetch(range.begin);
    terminals_.prefetch(range.end);
  }

 private:
  std::uint64_t first_bucket(std::uint64_t word, unsigned letters) const {
    return word >> (64 - 2 * letters) << 2 * (depth_ - letters);
  }
  std::uint64_t decode(std::uint64_t index) const;
  template <class Before>
  std::uint64_t boundary(TerminalRange range, Before before) const;

  PackedArray directory_;
  PackedArray terminals_;  // all of them, or the samples
  unsigned depth_;
  ListShape shape_;
  TextView text_;
  TerminalFormat format_;

  SymbolSequence triads_;
  const std::uint64_t* cuts_ = nullptr;
  PackedArray parents_;
  std::uint64_t parent_count_ = 0;
};

struct ShortView {
  explicit ShortView(const StageSet& stages);

  TextView text;
  ShortLayout layout;
  std::vector<ShortList> lists;  // as in the layout
};

}  // namespace kerrata
