#include "stages/query/weighed_read.hpp"

#include <algorithm>
#include <cassert>

namespace kerrata {

void WeighedRead::assign(const QualityRule& rule, std::string_view bases,
                         std::string_view qualities) {
  assert(bases.size() == qualities.size());
  rule_ = &rule;
  qualities_ = qualities;
  patterns_[0].assign_read(bases);
  patterns_[1].assign_reverse_complement(patterns_[0]);
}

std::optional<std::uint32_t> WeighedRead::penalty(const TextView& text, std::uint64_t position,
                                                  bool reverse) const {
  std::uint32_t sum = 0;
  int in_seed = 0;
  for (std::uint32_t first = 0; first < size(); first += 32) {
    std::uint64_t marks = patterns_[reverse].mismatch_marks(first, text.word(position + first));
    for (; marks != 0; marks &= marks - 1) {
      const std::uint32_t along_text = first + 31 - std::countr_zero(marks) / 2;
      const std::uint32_t in_read = reverse ? size() - 1 - along_text : along_text;
      sum += rule_->weight(qualities_[in_read]);
      in_seed += in_read < rule_->seed_length;
      if (sum > rule_->most_penalty || in_seed > rule_->seed_mismatches) return std::nullopt;
    }
  }
  return sum;
}

// The most mismatches are the lightest: of the seed's lightest few, and of all that follow it.
int WeighedRead::most_mismatches() const {
  const auto lowest = [](std::string_view qualities, char* out, std::size_t count) {
    return std::partial_sort_copy(qualities.begin(), qualities.end(), out, out + count);
  };
  std::array<char, 2 * kMaxMismatches + 1> lightest;
  char* end = lowest(qualities_.substr(0, seed_size()), lightest.data(), rule_->seed_mismatches);
  end = lowest(qualities_.substr(seed_size()), end, kMaxMismatches + 1);
  std::sort(lightest.data(), end);
  std::uint32_t sum = 0;
  const char* const too_heavy = std::find_if(lightest.data(), end, [&](char quality) {
    return (sum += rule_->weight(quality)) > rule_->most_penalty;
  });
  return static_cast<int>(too_heavy - lightest.data());
}

}  // namespace kerrata
