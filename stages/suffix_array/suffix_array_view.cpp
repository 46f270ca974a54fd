#include <algorithm>
#include <cassert>

#include "stages/suffix_array/padded_text.hpp"
#include "stages/suffix_array/suffix_array.hpp"

namespace kerrata {

unsigned PrefixCodes::most_letters(Alphabet alphabet) {
  return alphabet == Alphabet::kDna ? 16 : alphabet == Alphabet::kProtein ? 7 : 4;
}

PrefixCodes::PrefixCodes(Alphabet alphabet, std::uint64_t letters)
    : base_(alphabet_size(alphabet)), bits_(letter_bits(alphabet)), letters_(letters) {
  assert(letters >= 1 && letters <= most_letters(alphabet));
  spans_[letters_] = 1;
  for (unsigned length = letters_; length > 0; --length)
    spans_[length - 1] = spans_[length] * base_;
}

SuffixArrayView::SuffixArrayView(const StageSet& stages, const SuffixArrayFacts& facts)
    : text_(stages["text"]),
      size_(facts.entries),
      sampling_(facts.sampling),
      codes_(text_.alphabet(), facts.directory_letters),
      positions_(stages["suffix_array"].map("positions").data(), facts.position_bits),
      directory_(stages["suffix_array"].map("directory").data(), bits_for(size_)) {}

RankRange SuffixArrayView::narrow(RankRange range, std::uint64_t depth, const std::uint64_t* words,
                                  std::uint64_t offset, std::uint64_t length) const {
  const auto first_above = [&](std::uint64_t low, int order) {
    return first_failing(low, range.end, [&](std::uint64_t rank) {
      const int found = compare_letters(text_, (*this)[rank] + depth, words, offset, length);
      if (found > 0) range.end = rank;
      return found <= order;
    });
  };
  const std::uint64_t begin = first_above(range.begin, -1);
  return {begin, first_above(begin, 0)};
}

}  // namespace kerrata
