// The segment and the contig last found in each block of the text. Most blocks of a genome have one
// of each, so that finding them takes one comparison. One for each thread.
#pragma once

#include <array>
#include <cstdint>

#include "stages/text/text_view.hpp"

namespace kerrata {

class IntervalCache {
 public:
  explicit IntervalCache(const TextView& text)
      : text_(text), block_bits_(bits_for(text.size() / kBlocks)) {}

  // These answer as TextView does. `position` is below the text's size.
  Segment segment_from(std::uint64_t position) {
    Segment& segment = segments_[position >> block_bits_];
    if (!holds(segment, position)) segment = text_.segment_from(position);
    return segment;
  }
  Locus locate(std::uint64_t position) {
    NumberedContig& contig = contigs_[position >> block_bits_];
    if (!holds(contig.bounds, position)) contig = contig_at(position);
    return {contig.number, position - contig.bounds.begin};
  }

 private:
  static constexpr std::size_t kBlocks = 128;

  struct NumberedContig {
    std::uint64_t number;
    Segment bounds;
  };

  static bool holds(Segment interval, std::uint64_t position) {
    return position - interval.begin < interval.end - interval.begin;
  }
  [[gnu::noinline]] NumberedContig contig_at(std::uint64_t position) const {
    const std::uint64_t number = text_.locate(position).contig;
    const std::uint64_t begin = text_.contig_begin(number);
    return {number, {begin, begin + text_.contig_length(number)}};
  }

  TextView text_;
  unsigned block_bits_;
  std::array<Segment, kBlocks> segments_{};
  std::array<NumberedContig, kBlocks> contigs_{};
};

}  // namespace kerrata
