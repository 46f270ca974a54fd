#include "stages/query/suffix_array/range_counter.hpp"

#include <algorithm>
#include <vector>

namespace kerrata {
namespace {

// The offsets from a pattern's first letter that is no wildcard to its last.
Segment core_of(const Pattern& pattern) {
  Segment core{0, pattern.size()};
  const auto open = pattern.open_letters();
  const auto is_wildcard = [&](std::size_t i, std::uint64_t offset) {
    return open[i].offset == offset && open[i].codes == OpenLetter::kAny;
  };
  while (core.begin < open.size() && is_wildcard(core.begin, core.begin)) ++core.begin;
  if (core.begin == core.end) return {0, 0};
  for (std::size_t i = open.size(); i-- > 0 && is_wildcard(i, core.end - 1);) --core.end;
  return core;
}

class StrandCounter {
 public:
  StrandCounter(const SuffixArrayView& array, const Pattern& pattern, int most)
      : array_(array), text_(array.text()), length_(pattern.size()), most_(most) {
    const Segment core = core_of(pattern);
    offset_ = core.begin;
    core_.assign_piece(pattern, core.begin, core.end);
  }

  // Each suffix in the array stands for the core at itself and at the positions up to the next.
  std::uint64_t count() const {
    const std::uint64_t step = array_.sampling();
    std::uint64_t count = 0;
    for (unsigned skip = 0; skip < step; ++skip) count += in_directory(skip, 0, 0, most_);
    for (Segment segment = text_.segment_from(0); segment.begin < text_.size();
         segment = text_.segment_from(segment.end)) {
      const Segment counted{divide_up(segment.begin, step) * step,
                            divide_up(segment.end, step) * step};
      if (segment.end - segment.begin < length_) {
        count -= in_text(counted.begin, counted.end);
      } else {
        count += in_text(segment.begin + offset_, counted.begin) +
                 in_text(counted.end, segment.end - length_ + 1 + offset_);
      }
    }
    return count;
  }

 private:
  bool differs(std::uint32_t offset, std::uint64_t letter) const {
    const unsigned bits = text_.bits();
    return (core_.mismatch_marks(offset, letter << (64 - bits)) & high_bits(bits)) != 0;
  }

  // The suffixes that have the core after `skip` letters, among those whose first `depth` are
  // `code`.
  std::uint64_t in_directory(unsigned skip, unsigned depth, std::uint64_t code, int spare) const {
    const PrefixCodes& codes = array_.codes();
    const std::uint64_t size =
        array_.first_rank(code + codes.span(depth)) - array_.first_rank(code);
    if (size == 0 || core_.size() == 0 || depth == skip + core_.size()) return size;
    std::uint64_t count = 0;
    for (unsigned letter = 0; letter < codes.base(); ++letter) {
      const int left = spare - (depth >= skip && differs(depth - skip, letter));
      if (left >= 0)
        count += in_directory(skip, depth + 1, code + letter * codes.span(depth + 1), left);
    }
    return count;
  }

  // The core's matches that start in [begin, end), in the text as the directory reads it. It is
  // negative, in unsigned arithmetic, for the reverse interval.
  std::uint64_t in_text(std::uint64_t begin, std::uint64_t end) const {
    if (core_.size() == 0) return end - begin;
    if (begin > end) return -in_text(end, begin);
    std::uint64_t count = 0;
    for (; begin < end; ++begin) {
      const std::uint64_t letters = text_.word(std::min(begin, text_.size()));
      count += std::popcount(core_.mismatch_marks(0, letters)) <= most_;
    }
    return count;
  }

  const SuffixArrayView& array_;
  const TextView& text_;
  std::uint64_t length_;
  int most_;
  std::uint64_t offset_;
  Pattern core_;
};

}  // namespace

std::optional<std::uint64_t> count_by_ranges(const SuffixArrayView& array, const Task& task) {
  const Segment core = core_of(task.patterns[0]);
  const std::uint64_t letters = core.end - core.begin;
  if (letters > 0 && letters + array.sampling() - 1 > array.codes().letters()) return std::nullopt;
  std::uint64_t count = 0;
  for (const bool reverse : {false, true}) {
    if (task.wants(reverse))
      count += StrandCounter(array, task.patterns[reverse], task.most).count();
  }
  return count;
}

}  // namespace kerrata
