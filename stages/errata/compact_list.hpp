// A list on the compact last level (Theorem 1.1, Section 7), which holds no suffixes.
//
// Its entries come from branches: the light children of a path. Entries of one branch keep their
// order, so the branch of an entry and its rank among that branch's entries lead back to the list
// on the level before. A wavelet matrix of branch numbers gives both. The first letters of every
// kSampleStep-th entry stand in for the sampled trie of Lemma 4.5.
#pragma once

#include <cstdint>
#include <vector>

#include "stages/errata/heavy_path.hpp"

namespace kerrata {

// Blocks, so that a list of any size is written in bounded memory, and then the header word.
// A block has its samples, a 32-bit offset for each branch, and its wavelet matrix.
class CompactList {
 public:
  static constexpr std::uint32_t kSampleStep = 16;
  static constexpr std::uint32_t kBlockSize = 1 << 16;

  // Writes sorted `suffixes` whose ids are made by id_for(); returns the place of the header.
  static std::uint64_t write(const SuffixList& suffixes, std::uint32_t branches, unsigned depth,
                             unsigned letter_bits, Spill<std::uint64_t>& out);
  static std::uint64_t id_for(std::uint64_t parent_index, std::uint64_t branch) {
    return parent_index << 32 | branch;
  }

  explicit CompactList(const std::uint64_t* header)
      : size_(*header >> 32),
        branches_(static_cast<std::uint32_t>(*header)),
        levels_(bits_for(branches_ - 1)) {
    const std::uint32_t rest = size_ % kBlockSize;
    data_ =
        header - size_ / kBlockSize * block_words(kBlockSize) - (rest > 0 ? block_words(rest) : 0);
  }

  std::uint32_t size() const { return size_; }
  std::uint32_t samples() const { return divide_up(size_, kSampleStep); }
  // The letters of entry index * kSampleStep, from the list's first depth.
  std::uint64_t sample(std::uint32_t index) const {
    constexpr std::uint32_t kInBlock = kBlockSize / kSampleStep;
    return index < kInBlock ? data_[index] : block(index / kInBlock).samples[index % kInBlock];
  }

  std::uint32_t parent_index(std::uint32_t index) const {
    const Block home = block(index / kBlockSize);
    const WaveletMatrix::Element element = home.matrix[index % kBlockSize];
    return element.sorted_index + home.offset(element.value);
  }

  // Calls visit(Interval) with the entries of the level before that `range` stands for, a branch at
  // a time.
  template <class Visit>
  void for_each_parent_range(Interval range, Visit visit) const {
    const Interval all{0, branches_};
    while (range.size() > 0) {
      const Block home = block(range.begin / kBlockSize);
      const std::uint32_t begin = range.begin % kBlockSize;
      const std::uint32_t count = std::min(range.size(), kBlockSize - begin);
      home.matrix.report(
          {begin, begin + count}, {&all, 1}, [&](std::uint32_t branch, Interval sorted) {
            visit(Interval{sorted.begin + home.offset(branch), sorted.end + home.offset(branch)});
          });
      range.begin += count;
    }
  }

 private:
  struct Block {
    const std::uint64_t* samples;
    const std::uint64_t* offsets;
    WaveletMatrix matrix;

    // From a sorted index to an index in the level before, modulo 2^32.
    std::uint32_t offset(std::uint32_t branch) const {
      return offsets[branch / 2] >> branch % 2 * 32;
    }
  };

  std::uint64_t block_words(std::uint32_t size) const {
    return divide_up(size, kSampleStep) + divide_up(branches_, 2) +
           WaveletMatrix::words(size, levels_);
  }
  Block block(std::uint32_t index) const {
    const std::uint32_t size = std::min(kBlockSize, size_ - index * kBlockSize);
    const std::uint64_t* samples = data_ + index * block_words(kBlockSize);
    const std::uint64_t* offsets = samples + divide_up(size, kSampleStep);
    return {samples, offsets, WaveletMatrix(offsets + divide_up(branches_, 2), size, levels_)};
  }

  std::uint32_t size_;
  std::uint32_t branches_;
  unsigned levels_;
  const std::uint64_t* data_;
};

}  // namespace kerrata
