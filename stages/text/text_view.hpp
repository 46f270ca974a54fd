// The reference: all contigs end to end as one packed string, with no separators.
//
// In dna, a letter other than A, C, G, T is part of a gap: it takes a position and reads as A. A
// segment is a maximal stretch of one contig with no gap, and every hit lies inside one segment.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "io/limits.hpp"
#include "io/store/stage_files.hpp"
#include "stages/text/alphabet.hpp"
#include "stages/text/interval_table.hpp"

namespace kerrata {

struct Locus {
  std::uint64_t contig;
  std::uint64_t offset;  // from 0
};

// The plan repeats them, and may widen position_bits.
struct TextFacts {
  Alphabet alphabet = Alphabet::kDna;
  std::uint64_t length = 0;
  std::uint64_t letters = 0;  // in segments
  std::uint64_t contigs = 0;
  std::uint64_t segments = 0;
  std::uint64_t gaps = 0;
  unsigned position_bits = 1;

  void each_field(auto&& visit) {
    visit("alphabet", alphabet, 0, Alphabet::kBytes);
    visit("length", length);
    visit("letters", letters);
    visit("contigs", contigs);
    visit("segments", segments);
    visit("gaps", gaps);
    visit("position_bits", position_bits, 1, bits_for(kMaxTextLength));
  }
};

// Cheap to copy.
class TextView {
 public:
  explicit TextView(const StageReader& stage) : TextView(stage, stage.facts<TextFacts>()) {}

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
  bool in_one_segment(std::uint64_t position, std::uint64_t length) const {
    const Segment segment = segment_from(position);
    return position >= segment.begin && position < segment.end && length <= segment.end - position;
  }
  // The first segment that ends after `position`; begin and end are size() if there is none.
  Segment segment_from(std::uint64_t position) const {
    return segments_[segments_.first_after(std::min(position, size_))];
  }

  std::uint64_t contig_count() const { return contigs_.size(); }
  std::string_view contig_name(std::uint64_t contig) const {
    return {names_ + name_starts_[contig], name_starts_[contig + 1] - name_starts_[contig]};
  }
  std::uint64_t contig_begin(std::uint64_t contig) const { return contigs_[contig].begin; }
  std::uint64_t contig_length(std::uint64_t contig) const {
    return contigs_[contig].end - contigs_[contig].begin;
  }
  // `position` is below size().
  Locus locate(std::uint64_t position) const {
    const std::uint64_t contig = contigs_.first_after(position);
    return {contig, position - contig_begin(contig)};
  }

  // Among so many contigs, segment_from() and locate() wait for memory. The other two prefetch for
  // them.
  bool has_many_contigs() const { return contig_count() > 512; }
  void fetch_segments(std::span<const std::uint64_t> positions) const {
    segments_.fetch(positions);
  }
  void fetch_contigs(std::span<const std::uint64_t> positions) const { contigs_.fetch(positions); }

  // Appends the characters of [begin, end) as the reference had them: gaps have their own letters,
  // and dna and protein are in upper case.
  void append_letters(std::uint64_t begin, std::uint64_t end, std::string& out) const;

 private:
  TextView(const StageReader& stage, const TextFacts& facts);

  Alphabet alphabet_;
  unsigned bits_;
  std::uint64_t size_;
  const std::uint64_t* words_;
  IntervalTable segments_;
  IntervalTable contigs_;
  IntervalTable gaps_;  // each a run of one letter
  const char* gap_letters_;
  const char* names_;
  const std::uint64_t* name_starts_;
};

// What a later stage keeps resident by reading the letters and the segments.
std::uint64_t resident_text_bytes(const StageReader& stage);

}  // namespace kerrata
