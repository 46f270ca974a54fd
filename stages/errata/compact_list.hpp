// A list on the compact last level (Theorem 1.1, Section 7), which holds no suffixes.
//
// Its entries are those that leave a path at some nodes. On the level before they lie in branches:
// stretches, such as a light child, whose order survives the change of a letter. So the branch of
// an entry, and its rank among that branch's entries, lead back to it; a wavelet matrix of branch
// numbers gives both. The first letters of every kSampleStep-th entry stand in for the sampled trie
// of Lemma 4.5.
#pragma once

#include "stages/errata/heavy_path.hpp"

namespace kerrata {

// It is cut into blocks, to be written in bounded memory. The very first sample, which no search
// needs, gives way to the number of branches.
//
//   | samples: 32 bits each | offsets: 32 bits each, if there are several blocks | matrix |
class CompactList {
 public:
  static constexpr std::uint32_t kSampleStep = 16;
  static constexpr std::uint32_t kBlockSize = 1 << 15;

  // Writes sorted `suffixes` whose ids come from id_for().
  static void write(const SuffixList& suffixes, std::uint32_t branches, unsigned depth,
                    unsigned letter_bits, Spill<std::uint64_t>& out);
  // `order` counts the list's entries as they lie on the level before, and `branch` ascends with
  // it.
  static std::uint64_t id_for(std::uint64_t order, std::uint64_t branch) {
    return order << 32 | branch;
  }

  // The list of the entries of `all` that are not in `staying`.
  CompactList(const std::uint64_t* data, Interval all, Interval staying)
      : data_(data),
        all_(all),
        staying_(staying),
        size_(all.size() - staying.size()),
        branches_(half_word(data, 0)),
        levels_(bits_for(branches_ - 1)) {}

  // By the samples, the entries that may start with the first `bits` bits of `letters`.
  Interval near(std::uint64_t letters, unsigned bits) const {
    const std::uint64_t mask = high_bits(std::min(32U, bits)) >> 32;
    const auto samples = static_cast<std::uint32_t>(divide_up(size_, kSampleStep));
    const Interval equal = equal_range({1, samples}, [&](std::uint32_t i) {
      return (sample(i) & mask) <=> (letters >> 32 & mask);
    });
    return {equal.begin == 1 ? 0 : (equal.begin - 1) * kSampleStep + 1,
            std::min(equal.end * kSampleStep, size_)};
  }

  std::uint32_t parent_index(std::uint32_t index) const {
    const Block home = block(index / kBlockSize);
    const Matrix::Element element = home.matrix[index % kBlockSize];
    return in_parent(element.sorted_index + home.offset(element.value));
  }

  // Calls visit(Interval) with the entries of the level before that `range` stands for, a branch at
  // a time.
  template <class Visit>
  void for_each_parent_range(Interval range, Visit visit) const {
    const Interval values{0, 1U << levels_};
    while (range.size() > 0) {
      const Block home = block(range.begin / kBlockSize);
      const std::uint32_t begin = range.begin % kBlockSize;
      const std::uint32_t count = std::min(range.size(), kBlockSize - begin);
      home.matrix.report({begin, begin + count}, {&values, 1},
                         [&](std::uint32_t value, Interval sorted) {
                           const std::uint32_t first = in_parent(sorted.begin + home.offset(value));
                           visit(Interval{first, first + sorted.size()});
                         });
      range.begin += count;
    }
  }

 private:
  // It holds branch numbers with their bits reversed, which makes its sorted order theirs: in a
  // list of one block, a sorted index is the entry's `order`.
  using Matrix = WaveletMatrix<std::uint16_t>;

  struct Block {
    const std::uint64_t* samples;
    const std::uint64_t* offsets;  // by value, from sorted index to order, modulo 2^32
    Matrix matrix;

    std::uint32_t offset(std::uint32_t value) const {
      return offsets == nullptr ? 0 : half_word(offsets, value);
    }
  };

  static std::uint32_t half_word(const std::uint64_t* words, std::uint32_t index) {
    return words[index / 2] >> index % 2 * 32;
  }
  static std::uint64_t sample_words(std::uint32_t size) { return divide_up(size, 2 * kSampleStep); }

  // The letters of entry index * kSampleStep from the list's first depth, for an index from 1.
  std::uint32_t sample(std::uint32_t index) const {
    constexpr std::uint32_t kInBlock = kBlockSize / kSampleStep;
    return half_word(index < kInBlock ? data_ : block(index / kInBlock).samples, index % kInBlock);
  }
  std::uint32_t in_parent(std::uint32_t order) const {
    return all_.begin + order + (all_.begin + order >= staying_.begin ? staying_.size() : 0);
  }
  Block block(std::uint32_t index) const {
    if (size_ <= kBlockSize) return {data_, nullptr, {data_ + sample_words(size_), size_, levels_}};
    const std::uint64_t offset_words = std::uint64_t{1} << (levels_ - 1);
    const std::uint64_t* samples = data_ + index * (sample_words(kBlockSize) + offset_words +
                                                    Matrix::words(kBlockSize, levels_));
    const std::uint32_t size = std::min(kBlockSize, size_ - index * kBlockSize);
    const std::uint64_t* offsets = samples + sample_words(size);
    return {samples, offsets, {offsets + offset_words, size, levels_}};
  }

  const std::uint64_t* data_;
  Interval all_;
  Interval staying_;
  std::uint32_t size_;
  std::uint32_t branches_;
  unsigned levels_;
};

}  // namespace kerrata
