// The suffix array (Section 2 of the paper), with a directory of the ranks of short prefixes.
//
// It holds every position that lies in a segment and is a multiple of `sampling`, in the order of
// the suffixes of the whole packed text: gaps read as A, contigs run on into each other, and a
// suffix precedes its extensions.
//
// Parts: `positions`, divided by `sampling` and packed to position_bits, and `directory`, packed to
// bits_for(entries).
#pragma once

#include <cstdint>

#include "io/store/packed_array.hpp"
#include "stages/stage.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

extern const Stage kSuffixArrayStage;

struct SuffixArrayParameters {
  static constexpr unsigned kSparsest = 32;

  unsigned directory_letters = 1;
  unsigned sampling = 1;

  void each_field(auto&& visit) {
    visit("directory_letters", directory_letters, 1, 16);
    visit("sampling", sampling, 1, kSparsest);
  }
  // With the shortest directory that selects well enough to be searched.
  static SuffixArrayParameters leanest(const TextFacts& text, unsigned sampling);
  // Makes the directory as long as is useful, while bytes() stays within `allowance`.
  void lengthen_directory(const TextFacts& text, std::uint64_t allowance);

  // Upper bounds, exact for a sampling of 1.
  std::uint64_t most_entries(const TextFacts& text) const;
  std::uint64_t bytes(const TextFacts& text) const;
  void validate(const Plan& plan) const;
  std::string explain(const Plan& plan) const;
};

struct SuffixArrayFacts : SuffixArrayParameters {
  std::uint64_t entries = 0;
  unsigned position_bits = 0;

  void each_field(auto&& visit) {
    SuffixArrayParameters::each_field(visit);
    visit("entries", entries);
    visit("position_bits", position_bits);
  }
  static NamedValues of_format_1() { return {{"sampling", 1}}; }
};

struct RankRange {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;

  std::uint64_t size() const { return end - begin; }
};

// Numbers the strings of letters() letters in order, from 0, as numerals in base alphabet_size.
class PrefixCodes {
 public:
  // `letters` is 1 to most_letters(alphabet).
  PrefixCodes(Alphabet alphabet, std::uint64_t letters);
  static unsigned most_letters(Alphabet alphabet);

  unsigned letters() const { return letters_; }
  unsigned base() const { return base_; }
  // How many of the strings start with one given string of `length` letters.
  std::uint64_t span(unsigned length) const { return spans_[length]; }
  // The code of the first string that starts with the first `length` letters of `word`.
  std::uint64_t code(std::uint64_t word, unsigned length) const {
    word &= high_bits(length * bits_);
    if (base_ == 1U << bits_) return word >> (64 - letters_ * bits_);
    std::uint64_t sum = 0;
    for (unsigned i = 1; i <= length; ++i, word <<= 8) sum += (word >> 56) * spans_[i];
    return sum;
  }

 private:
  unsigned base_;
  unsigned bits_;
  unsigned letters_;
  std::uint64_t spans_[17] = {};
};

// Lookups read the text as followed by code 0 for ever, so the range of a string may hold suffixes
// too short for it. Check a position with TextView::in_one_segment() before trusting it.
class SuffixArrayView {
 public:
  explicit SuffixArrayView(const StageSet& stages)
      : SuffixArrayView(stages, stages["suffix_array"].facts<SuffixArrayFacts>()) {}

  const TextView& text() const { return text_; }
  std::uint64_t size() const { return size_; }
  unsigned sampling() const { return sampling_; }
  std::uint64_t operator[](std::uint64_t rank) const { return positions_[rank] * sampling_; }
  void prefetch(std::uint64_t rank) const { positions_.prefetch(rank); }

  const PrefixCodes& codes() const { return codes_; }
  // The rank of the first suffix whose prefix has this code or a greater; size() for span(0).
  std::uint64_t first_rank(std::uint64_t code) const { return directory_[code]; }
  void prefetch_code(std::uint64_t code) const { directory_.prefetch(code); }
  // The suffixes that start with the first `length` letters of `word`, at most codes().letters().
  RankRange bucket(std::uint64_t word, unsigned length) const {
    const std::uint64_t code = codes_.code(word, length);
    return {first_rank(code), first_rank(code + codes_.span(length))};
  }

  // The suffixes in `range`, which all share `depth` letters, that go on with the `length` letters
  // from letter `offset` of a packed string.
  RankRange narrow(RankRange range, std::uint64_t depth, const std::uint64_t* words,
                   std::uint64_t offset, std::uint64_t length) const;

 private:
  SuffixArrayView(const StageSet& stages, const SuffixArrayFacts& facts);

  TextView text_;
  std::uint64_t size_;
  std::uint64_t sampling_;
  PrefixCodes codes_;
  PackedArray positions_;
  PackedArray directory_;
};

}  // namespace kerrata
