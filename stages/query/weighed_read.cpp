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
// They are counted a weight at a time, since sorting so few costs more in wrong branches.
int WeighedRead::most_mismatches() const {
  const auto count_up_to = [](std::string_view qualities, char highest) {
    std::uint32_t count = 0;
    for (const char quality : qualities) count += quality <= highest;
    return count;
  };
  std::uint32_t taken = 0;
  std::uint32_t left = rule_->most_penalty;
  for (char quality = '!'; quality <= '~' && rule_->weight(quality) <= left; ++quality) {
    const std::uint32_t weight = rule_->weight(quality);
    if (rule_->rounds) quality = weight < 30 ? static_cast<char>('!' + weight + 4) : '~';
    const std::uint32_t in_seed = count_up_to(qualities_.substr(0, seed_size()), quality);
    const std::uint32_t offered = std::min<std::uint32_t>(in_seed, rule_->seed_mismatches) +
                                  count_up_to(qualities_.substr(seed_size()), quality) - taken;
    const std::uint32_t more = weight == 0 ? offered : std::min(offered, left / weight);
    taken += more;
    left -= more * weight;
  }
  return static_cast<int>(taken);
}

}  // namespace kerrata
