#include "stages/query/parts/stretch_finder.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "stages/query/selection/alignment.hpp"

namespace kerrata {
namespace {

// The score of four letters, and the best of their starts, of their ends and of any stretch of
// them.
struct Scores {
  std::int8_t whole, start, end, inside;
};

// By the letters' mismatch marks.
constexpr auto kFourLetters = [] {
  std::array<Scores, 0x56> table{};
  for (unsigned marks = 0; marks < table.size(); ++marks) {
    Scores& scores = table[marks];
    for (int letter = 0; letter < 4; ++letter) {
      const int score = (marks >> (6 - 2 * letter) & 1) != 0 ? kMismatchScore : kMatchScore;
      scores.whole += score;
      scores.end = std::max(scores.end + score, 0);
      scores.start = std::max(scores.start, scores.whole);
      scores.inside = std::max(scores.inside, scores.end);
    }
  }
  return table;
}();

// Of the stretches from `first` on, which lie on one diagonal, drops each that overlaps a better
// one. Only one that is kept counts, or a chain of overlaps would leave a window with no hit.
void keep_best_apart(std::vector<GaplessStretch>& found, std::size_t first) {
  const auto begin = found.begin() + first;
  std::ranges::sort(begin, found.end(), {}, [](const GaplessStretch& one) {
    return std::tuple(-one.score, one.begin, one.end);
  });
  auto kept = begin;
  for (auto next = begin; next != found.end(); ++next) {
    const auto overlaps = [&](const GaplessStretch& one) {
      return one.begin < next->end && next->begin < one.end;
    };
    if (std::none_of(begin, kept, overlaps)) *kept++ = *next;
  }
  found.erase(kept, found.end());
}

}  // namespace

int StretchFinder::upper_bound(const Pattern& read, std::int64_t diagonal) const {
  const auto end =
      static_cast<std::int32_t>(std::min<std::int64_t>(read.size(), text_.size() - diagonal));
  int best = 0;
  int open = 0;  // the best score of a stretch that ends here
  for (auto at = static_cast<std::int32_t>(std::max<std::int64_t>(-diagonal, 0)); at < end;
       at += 32) {
    const std::uint64_t marks = read.mismatch_marks(at, text_.word(diagonal + at)) |
                                (letter_marks(2) & ~high_bits(2 * std::min(end - at, 32)));
    for (int shift = 56; shift >= 0; shift -= 8) {
      const Scores scores = kFourLetters[marks >> shift & 0xFF];
      best = std::max({best, open + scores.start, int{scores.inside}});
      open = std::max(open + scores.whole, int{scores.end});
    }
  }
  return best;
}

void StretchFinder::find(const Pattern& read, bool reverse, std::int64_t diagonal,
                         std::vector<GaplessStretch>& found) {
  const std::int64_t stop = std::min<std::int64_t>(diagonal + read.size(), text_.size());
  for (std::int64_t at = std::max<std::int64_t>(diagonal, 0); at + rule_.length <= stop;) {
    const Segment segment = text_.segment_from(at);
    const std::int64_t begin = std::max<std::int64_t>(at, segment.begin);
    at = std::min<std::int64_t>(stop, segment.end);
    if (begin + rule_.length > at) continue;
    list_breaks(read, diagonal, begin - diagonal, at - diagonal);
    extend_windows(
        {.diagonal = diagonal, .begin = 0, .end = 0, .pivot = 0, .score = 0, .reverse = reverse},
        found);
  }
}

void StretchFinder::list_breaks(const Pattern& read, std::int64_t diagonal, std::int32_t begin,
                                std::int32_t end) {
  if (breaks_.size() < read.size() + 2) breaks_.resize(read.size() + 2);
  std::int32_t* out = breaks_.data();
  *out++ = begin - 1;
  for (std::int32_t at = begin; at < end; at += 32) {
    std::uint64_t marks =
        read.mismatch_marks(at, text_.word(diagonal + at)) & high_bits(2 * std::min(end - at, 32));
    out += std::popcount(marks);
    for (std::int32_t* last = out; marks != 0; marks &= marks - 1) {
      *--last = at + 31 - std::countr_zero(marks) / 2;
    }
  }
  *out = end;
  runs_ = out - breaks_.data();
}

// Up to a constant.
inline std::int32_t StretchFinder::score_up_to(std::int32_t offset, std::size_t run) const {
  return offset * kMatchScore - static_cast<std::int32_t>(run) * kMismatchLoss;
}

// A window starts in one run and ends in one of the next few. Its best stretch starts with the run
// up to there before which the score is lowest, and ends with the one from there after which it is
// highest.
void StretchFinder::extend_windows(GaplessStretch like, std::vector<GaplessStretch>& found) const {
  const std::size_t earlier = found.size();
  const auto before = [&](std::size_t run) { return score_up_to(start_of(run), run); };
  const auto after = [&](std::size_t run) { return score_up_to(end_of(run), run); };
  std::size_t first = 0;
  std::size_t last = 0;
  for (std::size_t run = 0; run < runs_; ++run) {
    if (before(run) < before(first)) first = run;
    const auto holds_window = [&](std::size_t to) {
      return std::cmp_greater_equal(end_of(to) - start_of(run), rule_.length);
    };
    if (!holds_window(std::min<std::size_t>(run + rule_.mismatches, runs_ - 1))) continue;
    std::size_t to = run;
    std::size_t longest = run;
    while (!holds_window(to)) {
      ++to;
      if (end_of(to) - start_of(to) > end_of(longest) - start_of(longest)) longest = to;
    }
    if (last < to || found.size() == earlier) {
      last = to;
      for (std::size_t next = to; next < runs_; ++next)
        last = after(next) >= after(last) ? next : last;
    }
    like.begin = start_of(first);
    like.end = end_of(last);
    like.pivot = start_of(longest);
    like.score = after(last) - before(first);
    if (found.size() == earlier || found.back().begin != like.begin || found.back().end != like.end)
      found.push_back(like);
  }
  if (found.size() > earlier + 1) keep_best_apart(found, earlier);
}

}  // namespace kerrata
