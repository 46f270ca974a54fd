// A read or pattern on one strand, packed like the text.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "stages/text/text_view.hpp"

namespace kerrata {

// A position that matches more than one letter.
struct OpenLetter {
  static constexpr std::uint32_t kAny = ~std::uint32_t{0};

  std::uint32_t offset;
  std::uint32_t codes;  // bit c is set if code c matches; kAny for a wildcard

  bool matches(unsigned code) const { return codes == kAny || (code < 32 && (codes >> code & 1)); }
};

// Buffers are kept between assignments, so a reused pattern does not allocate.
//
// A read's unknown letters (N and the like) are packed as some base. Structures search for that
// plain string, whose hits include the read's, and the verifier counts the unknown letters in.
class Pattern {
 public:
  static constexpr std::uint32_t kWildcard = ~std::uint32_t{0};

  void assign_read(std::string_view bases);
  // `codes` has one code a letter; those at the offsets in `open`, which ascend, are ignored.
  void assign(Alphabet alphabet, std::span<const std::uint8_t> codes,
              std::span<const OpenLetter> open);
  void assign_reverse_complement(const Pattern& other);
  void assign_piece(const Pattern& whole, std::uint32_t begin, std::uint32_t end);
  // The letters at these offsets of `whole`, each of which may be kWildcard instead.
  void assign_letters(const Pattern& whole, std::span<const std::uint32_t> offsets);

  std::uint32_t size() const { return size_; }
  unsigned bits() const { return bits_; }
  // The packed letters, followed by at least 64 zero bytes. Open letters are packed as code 0.
  const std::uint64_t* words() const { return words_.data(); }
  // The letters from `offset` (at most size()) that fill a word.
  std::uint64_t word(std::uint64_t offset) const { return word_at(words(), offset * bits_); }
  unsigned letter(std::uint64_t offset) const { return word(offset) >> (64 - bits_); }
  // Marks, by its lowest bit, each letter of words() that is in the pattern and not open.
  const std::uint64_t* plain_marks() const { return plain_marks_.data(); }

  std::span<const OpenLetter> open_letters() const { return open_; }
  std::span<const std::uint32_t> unknown_offsets() const { return unknown_; }

  bool is_plain() const { return open_.empty() && unknown_.empty(); }

  // Marks the letters of word(offset) that do not match those of a word of the text.
  std::uint64_t mismatch_marks(std::uint32_t offset, std::uint64_t letters) const {
    const std::uint64_t marks = differing_letters(letters, word(offset), bits_) &
                                word_at(plain_marks(), std::uint64_t{offset} * bits_);
    return is_plain() ? marks : marks | other_mismatch_marks(offset, letters);
  }

  // The letters that differ from the one `shift` before; any number above `most` once that is
  // passed.
  int self_mismatches(std::uint32_t shift, int most) const;

  // The functions below need position + size() <= text.size().

  // Mismatches among the plain letters; any number above `most` once that is passed.
  int plain_mismatches(const TextView& text, std::uint64_t position, int most) const {
    int count = 0;
    for (std::uint32_t word = 0; word < word_count_ && count <= most; ++word) {
      count += std::popcount(differences(text, position, word));
    }
    return count;
  }

  // Writes the offsets of the plain letters that mismatch, in order, and returns how many. Stops
  // at most + 1, which `offsets` must have room for.
  int plain_mismatch_offsets(const TextView& text, std::uint64_t position, int most,
                             std::uint32_t* offsets) const;

 private:
  std::uint64_t differences(const TextView& text, std::uint64_t position,
                            std::uint32_t word) const {
    const std::uint64_t letters = word_at(text.words() + word, position * bits_);
    return differing_letters(letters, words_[word], bits_) & plain_marks_[word];
  }
  std::uint64_t other_mismatch_marks(std::uint32_t offset, std::uint64_t letters) const;
  void resize(std::uint32_t size, unsigned bits);
  void reshape(std::uint32_t size, unsigned bits);
  void open_up(OpenLetter letter);

  std::uint32_t size_ = 0;
  std::uint32_t word_count_ = 0;
  unsigned bits_ = 2;
  std::vector<std::uint64_t> words_;
  std::vector<std::uint64_t> plain_marks_;
  std::vector<OpenLetter> open_;
  std::vector<std::uint32_t> unknown_;
};

}  // namespace kerrata
