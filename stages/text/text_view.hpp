// The reference: all contigs end to end as one packed string, with no separators.
//
// In dna, a letter other than A, C, G, T is part of a gap: it takes a position and reads as A. A
// segment is a maximal stretch of one contig with no gap, and every hit lies inside one segment.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "io/store/stage_files.hpp"
#include "stages/text/alphabet.hpp"

namespace kerrata {

struct Segment {
  std::uint64_t begin;
  std::uint64_t end;
};

struct Locus {
  std::uint64_t contig;
  std::uint64_t offset;  // from 0
};

// Cheap to copy. The stage's facts, which the plan repeats as text.NAME, are: alphabet, length,
// letters (those in segments), contigs, segments and position_bits.
class TextView {
 public:
  explicit TextView(const StageReader& stage);

  Alphabet alphabet() const { return alphabet_; }
  unsigned bits() const { return bits_; }
  std::uint64_t size() const { return size_; }

  // The packed letters, followed by at least 64 zero bytes.
  const std::uint64_t* words() const { return words_; }
  // The letters from `position` (at most size()) that fill a word; zeros past the end.
  std::uint64_t word(std::uint64_t position) const { return word_at(words_, position * bits_); }
  unsigned letter(std::uint64_t position) const { return word(position) >> (64 - bits_); }
  void prefetch(std::uint64_t position) const { kerrata::prefetch(words_ + position * bits_ / 64); }

  // Whether `length` letters from `position` lie in one segment. Takes any position at all.
  bool in_one_segment(std::uint64_t position, std::uint64_t length) const;
  // The first segment that ends after `position`; begin and end are size() if there is none.
  Segment segment_from(std::uint64_t position) const;

  std::uint64_t contig_count() const;
  std::string_view contig_name(std::uint64_t contig) const;
  std::uint64_t contig_begin(std::uint64_t contig) const;
  std::uint64_t contig_length(std::uint64_t contig) const;
  Locus locate(std::uint64_t position) const;

  // Appends the characters of [begin, end) as the reference had them: gaps have their own letters,
  // and dna and protein are in upper case.
  void append_letters(std::uint64_t begin, std::uint64_t end, std::string& out) const;

 private:
  Alphabet alphabet_;
  unsigned bits_;
  std::uint64_t size_;
  const std::uint64_t* words_;
};

}  // namespace kerrata
