#include "stages/crowds.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "stages/anchors/anchor.hpp"

namespace kerrata {
namespace {

// Calls visit(begin, end, end of the segment) for the letters of evenly spread stretches of 64.
void for_each_sampled(const TextView& text, const auto& visit) {
  constexpr std::uint64_t kStretches = 4096;
  const std::uint64_t stretches = divide_up(text.size(), 64);
  const std::uint64_t stride = divide_up(stretches, kStretches);
  for (std::uint64_t first = 0; first < stretches; first += stride) {
    std::uint64_t at = 64 * (first + scramble(first) % stride);
    for (const std::uint64_t end = std::min(at + 64, text.size()); at < end;) {
      const Segment segment = text.segment_from(at);
      if (segment.begin < end)
        visit(std::max(at, segment.begin), std::min(end, segment.end), segment.end);
      at = segment.end;
    }
  }
}

}  // namespace

Crowds Crowds::sample(const TextView& text, std::optional<SyncShape> shape) {
  constexpr unsigned kGroupBits = 16;
  std::vector<std::uint32_t> prefixes(1 << kPrefixBits);
  std::vector<std::uint32_t> groups(1 << kGroupBits);
  const std::optional<SyncRule> rule(shape);
  for_each_sampled(text, [&](std::uint64_t begin, std::uint64_t end, std::uint64_t segment_end) {
    for (std::uint64_t at = begin; at < end; ++at) ++prefixes[text.word(at) >> (64 - kPrefixBits)];
    if (!rule || begin + rule->fragment() > segment_end) return;
    std::uint64_t marks = 0;
    rule->mark(text.words(), begin, std::min(end, segment_end - rule->fragment() + 1) - begin,
               &marks);
    for (; marks != 0; marks &= marks - 1) {
      const FragmentStrands fragment(text.word(begin + std::countr_zero(marks)), rule->fragment());
      ++groups[fragment.key().hash >> (64 - kGroupBits)];
    }
  });
  const double letters = std::max(1U, std::reduce(prefixes.begin(), prefixes.end()));
  return {std::ranges::max(prefixes) / letters, std::reduce(groups.begin(), groups.end()) / letters,
          std::ranges::max(groups) / letters};
}

}  // namespace kerrata
