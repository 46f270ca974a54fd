#include "stages/query/pattern.hpp"

#include <algorithm>

#include "stages/query/base_packing.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kPaddingWords = 8;

std::uint32_t complement_set(std::uint32_t codes) {
  if (codes == OpenLetter::kAny) return codes;
  return (codes & 1) << 3 | (codes & 2) << 1 | (codes & 4) >> 1 | (codes & 8) >> 3;
}

// Those of a list, by ascending offset, that lie in [begin, end).
template <class Item, class Offset = std::identity>
std::span<const Item> between(const std::vector<Item>& items, std::uint32_t begin,
                              std::uint32_t end, Offset offset = {}) {
  return {std::ranges::lower_bound(items, begin, {}, offset),
          std::ranges::lower_bound(items, end, {}, offset)};
}

}  // namespace

// The words keep what they held, if the size is the same.
inline void Pattern::resize(std::uint32_t size, unsigned bits) {
  if (size != size_ || bits != bits_ || !open_.empty() || words_.empty()) reshape(size, bits);
  unknown_.clear();
}

void Pattern::reshape(std::uint32_t size, unsigned bits) {
  open_.clear();
  size_ = size;
  bits_ = bits;
  word_count_ = divide_up(std::uint64_t{size} * bits, 64);
  words_.assign(word_count_ + kPaddingWords, 0);
  plain_marks_.assign(word_count_ + kPaddingWords, 0);
  for (std::uint32_t word = 0; word < word_count_; ++word) {
    plain_marks_[word] = letter_marks(bits) & high_bits(std::min(64U, size * bits - word * 64));
  }
}

void Pattern::open_up(OpenLetter letter) {
  const std::uint64_t others = ~(high_bits(bits_) >> letter.offset * bits_ % 64);
  words_[letter.offset * bits_ / 64] &= others;
  plain_marks_[letter.offset * bits_ / 64] &= others;
  open_.push_back(letter);
}

void Pattern::assign_read(std::string_view bases) {
  resize(bases.size(), 2);
  pack_bases(bases, words_.data(), unknown_);
}

void Pattern::assign(Alphabet alphabet, std::span<const std::uint8_t> codes,
                     std::span<const OpenLetter> open) {
  resize(codes.size(), letter_bits(alphabet));
  std::fill_n(words_.begin(), word_count_, 0);
  for (std::uint32_t offset = 0; offset < size_; ++offset) {
    const std::uint64_t code = std::uint64_t{codes[offset]} << (64 - bits_);
    words_[offset * bits_ / 64] |= code >> offset * bits_ % 64;
  }
  for (const OpenLetter letter : open) open_up(letter);
}

void Pattern::assign_reverse_complement(const Pattern& other) {
  resize(other.size_, 2);
  const unsigned padding =
      -2 * size_ % 64;  // the bits after the last letter, which come first here
  std::uint64_t* word = words_.data() + word_count_;
  std::uint64_t carried = 0;
  for (const std::uint64_t forward : std::span(other.words(), word_count_)) {
    const std::uint64_t turned = reverse_complement(forward);
    *--word = turned << padding | carried;
    carried = turned >> 1 >> (63 - padding);
  }
  if (other.is_plain()) return;
  for (std::size_t i = other.unknown_.size(); i-- > 0;) {
    unknown_.push_back(size_ - 1 - other.unknown_[i]);
  }
  for (std::size_t i = other.open_.size(); i-- > 0;) {
    open_up({size_ - 1 - other.open_[i].offset, complement_set(other.open_[i].codes)});
  }
}

void Pattern::assign_piece(const Pattern& whole, std::uint32_t begin, std::uint32_t end) {
  resize(end - begin, whole.bits_);
  for (std::uint32_t word = 0; word < word_count_; ++word) {
    words_[word] = word_at(whole.words() + word, std::uint64_t{begin} * bits_) &
                   plain_marks_[word] * low_bits(bits_);
  }
  if (whole.is_plain()) return;
  for (const std::uint32_t at : between(whole.unknown_, begin, end)) unknown_.push_back(at - begin);
  for (const OpenLetter open : between(whole.open_, begin, end, &OpenLetter::offset)) {
    open_up({open.offset - begin, open.codes});
  }
}

void Pattern::assign_letters(const Pattern& whole, std::span<const std::uint32_t> offsets) {
  resize(offsets.size(), whole.bits_);
  std::fill_n(words_.begin(), word_count_, 0);
  for (std::uint32_t at = 0; at < size_; ++at) {
    const std::uint32_t from = offsets[at];
    if (from == kWildcard) {
      open_up({at, OpenLetter::kAny});
      continue;
    }
    words_[at * bits_ / 64] |= (whole.word(from) & high_bits(bits_)) >> at * bits_ % 64;
    if (!between(whole.unknown_, from, from + 1).empty()) unknown_.push_back(at);
    for (const OpenLetter open : between(whole.open_, from, from + 1, &OpenLetter::offset)) {
      open_up({at, open.codes});
    }
  }
}

std::uint64_t Pattern::other_mismatch_marks(std::uint32_t offset, std::uint64_t letters) const {
  const std::uint32_t end = offset + 64 / bits_;
  const auto shift_of = [&](std::uint32_t at) { return (end - 1 - at) * bits_; };
  std::uint64_t marks = 0;
  for (const std::uint32_t at : between(unknown_, offset, end))
    marks |= std::uint64_t{1} << shift_of(at);
  for (const OpenLetter open : between(open_, offset, end, &OpenLetter::offset)) {
    const unsigned shift = shift_of(open.offset);
    marks |= static_cast<std::uint64_t>(!open.matches(letters >> shift & low_bits(bits_))) << shift;
  }
  return marks;
}

int Pattern::self_mismatches(std::uint32_t shift, int most) const {
  const std::uint32_t step = 64 / bits_;
  int count = 0;
  for (std::uint32_t at = shift; at < size_ && count <= most; at += step) {
    count += std::popcount(differing_letters(word(at), word(at - shift), bits_) &
                           high_bits(bits_ * std::min(step, size_ - at)));
  }
  return count;
}

int Pattern::plain_mismatch_offsets(const TextView& text, std::uint64_t position, int most,
                                    std::uint32_t* offsets) const {
  const unsigned shift = std::countr_zero(bits_);
  int count = 0;
  for (std::uint32_t word = 0; word < word_count_; ++word) {
    for (std::uint64_t marks = differences(text, position, word); marks != 0;) {
      const unsigned bit = std::countl_zero(marks);
      offsets[count++] = (word * 64 + bit) >> shift;
      if (count > most) return count;
      marks ^= high_bits(1) >> bit;
    }
  }
  return count;
}

}  // namespace kerrata
