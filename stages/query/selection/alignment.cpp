#include "stages/query/selection/alignment.hpp"

namespace kerrata {

void Alignment::complete() {
  end = begin + cigar.reference_length();
  gaps = 0;
  score = -differences * kMismatchLoss;
  for (const std::uint32_t code : cigar) {
    const auto length = static_cast<int>(Cigar::length_of(code));
    if (Cigar::kind_of(code) == Cigar::kMatch) {
      score += length * kMatchScore;
    } else {
      ++gaps;
      score += kGapScore - length + length * kMismatchLoss;
    }
  }
}

bool Alignment::shares_a_pair(const Alignment& other) const {
  if (reverse != other.reverse || begin >= other.end || other.begin >= end) return false;
  bool shared = false;
  cigar.walk([&](auto kind, auto length, auto in_read, auto in_text) {
    if (kind != Cigar::kMatch) return;
    other.cigar.walk([&](auto its_kind, auto its_length, auto its_in_read, auto its_in_text) {
      shared |= its_kind == Cigar::kMatch &&
                begin + in_text - in_read == other.begin + its_in_text - its_in_read &&
                in_read < its_in_read + its_length && its_in_read < in_read + length;
    });
  });
  return shared;
}

}  // namespace kerrata
