#include "stages/text/text_view.hpp"

namespace kerrata {

TextView::TextView(const StageReader& stage, const TextFacts& facts)
    : alphabet_(facts.alphabet),
      bits_(letter_bits(alphabet_)),
      size_(facts.length),
      words_(stage.array<std::uint64_t>("letters").data()),
      segments_(stage, "segments", facts.segments, size_),
      contigs_(stage, "contigs", facts.contigs, size_),
      gaps_(stage, "gaps", facts.gaps, size_),
      gap_letters_(stage.array<char>("gap_letters").data()),
      names_(stage.array<char>("names").data()),
      name_starts_(stage.array<std::uint64_t>("name_starts").data()) {}

void TextView::append_letters(std::uint64_t begin, std::uint64_t end, std::string& out) const {
  const std::size_t start = out.size();
  out.resize(start + (end - begin));
  char* const letters = out.data() + start;
  for (std::uint64_t position = begin; position < end;) {
    const std::uint64_t stop = std::min(end, position + 64 / bits_);
    for (std::uint64_t packed = word(position); position < stop; ++position, packed <<= bits_) {
      letters[position - begin] = decode(alphabet_, packed >> (64 - bits_));
    }
  }
  for (std::uint64_t gap = gaps_.first_after(begin); gaps_[gap].begin < end; ++gap) {
    std::fill(letters + (std::max(gaps_[gap].begin, begin) - begin),
              letters + (std::min(gaps_[gap].end, end) - begin), gap_letters_[gap]);
  }
}

std::uint64_t resident_text_bytes(const StageReader& stage) {
  return stage.bytes("letters") + IntervalTable::bytes(stage, "segments");
}

}  // namespace kerrata
