// Letters stored beside each suffix-array entry, so that most candidates never touch the text.
//
// The part `letters` has an entry for each rank, here from its highest bit. Code 0 stands for
// letters outside the text.
//
//   | the letters before the suffix: bits / 2 | those after the directory's prefix: bits / 2 |
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "stages/stage.hpp"
#include "stages/suffix_array/suffix_array.hpp"

namespace kerrata {

extern const Stage kContextStage;

// They are the stage's facts too.
struct ContextParameters {
  unsigned bits = 16;  // of an entry

  void each_field(auto&& visit) { visit("bits", bits, 16, 32); }
  void validate(const Plan& plan) const;
};

// An entry passes if, for both tests, at most `most` of the letters under `mask` differ from
// `letters`. Masks cover whole letters.
struct ContextFilter {
  struct Test {
    std::uint32_t mask = 0;
    int most = 0;
  };
  std::uint32_t letters = 0;
  Test tests[2];
};

// The entry for the suffix at `position` of a packed string of `size` letters of `letter_bits`.
inline std::uint32_t context_at(const std::uint64_t* words, std::uint64_t size,
                                unsigned letter_bits, std::uint64_t position,
                                unsigned directory_letters, unsigned bits) {
  const unsigned half = bits / 2;
  const std::uint64_t bit = position * letter_bits;
  const std::uint64_t before = bit >= half ? word_at(words, bit - half) : words[0] >> (half - bit);
  const std::uint64_t after =
      word_at(words, std::min(size, position + directory_letters) * letter_bits);
  return before >> (64 - half) << half | after >> (64 - half);
}

class ContextView {
 public:
  using Kernel = std::size_t (*)(const std::byte*, RankRange, const ContextFilter&, int,
                                 std::uint64_t, std::uint64_t*);
  // select() may write so many values beyond those that it counts.
  static constexpr std::size_t kOverrun = 4;

  explicit ContextView(const StageSet& stages);

  unsigned bits() const { return bits_; }
  // Fetches that many cache lines, from the entry's.
  void prefetch(std::uint64_t rank, std::uint64_t lines = 1) const {
    const std::byte* first = entries_ + rank * (bits_ / 8);
    for (std::uint64_t line = 0; line < lines; ++line) kerrata::prefetch(first + 64 * line);
  }

  // The letters after the directory's prefix, in the highest bits. They ascend within its range.
  std::uint64_t after(std::uint64_t rank) const {
    return load_word(entries_ + rank * (bits_ / 8)) << (64 - bits_ / 2);
  }

  // Writes the ranks in `range` that pass, in order and each added to `label`, and returns how
  // many. Each test allows `spent` mismatches fewer, but no fewer than none.
  std::size_t select(RankRange range, const ContextFilter& filter, int spent, std::uint64_t label,
                     std::uint64_t* ranks) const {
    return kernel_(entries_, range, filter, spent, label, ranks);
  }

 private:
  const std::byte* entries_;
  unsigned bits_;
  Kernel kernel_;
};

}  // namespace kerrata
