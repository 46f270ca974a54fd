#include "stages/query/pairs/window_scanner.hpp"

#include <algorithm>

namespace kerrata {
namespace {

constexpr std::uint32_t kGramLength = 8;
constexpr std::int64_t kMostMargin = 5 * kMaxMismatches;
constexpr std::uint32_t kLongestStride = 16;  // more would cost more to prepare than it saves

// Offers `like` at each position of [begin, end) where the pattern's first word is near enough.
void offer_positions(const TextView& text, Candidate like, std::uint64_t begin, std::uint64_t end,
                     Verifier& verifier) {
  const Pattern& pattern = like.task->patterns[like.reverse];
  const std::uint64_t* words = text.words();
  const std::uint64_t word = pattern.word(0);
  const std::uint64_t marks = pattern.plain_marks()[0];
  const int most = like.task->most;
  for (std::uint64_t position = begin; position < end; ++position) {
    const std::uint64_t letters = word_at(words, 2 * position);
    if (std::popcount(differing_letters(letters, word, 2) & marks) > most) continue;
    like.position = position;
    verifier.add(like);
  }
}

}  // namespace

void WindowScanner::prepare(const Pattern& pattern, int most) {
  for (std::uint32_t gram = 1; gram <= gram_count_; ++gram) {
    buckets_[bucket_of(grams_[gram].letters)] = 0;
  }
  pattern_ = &pattern;
  most_ = most;
  const std::uint32_t pieces = most + 1;
  const std::uint32_t piece = pattern.size() / pieces;
  const std::uint32_t stride =
      piece < kGramLength ? 0 : std::min({piece - kGramLength + 1, kLongestStride, 255 / pieces});
  std::uint32_t count = 0;
  for (std::uint32_t start = 0; start < pieces * piece; start += piece) {
    std::uint64_t word = pattern.word(start);
    for (std::uint32_t step = 0; step < stride; ++step, word <<= 2) {
      const auto letters = static_cast<std::uint16_t>(word >> 48);
      std::uint8_t& bucket = buckets_[bucket_of(letters)];
      grams_[++count] = {start + step, letters, bucket};
      bucket = count;
    }
  }
  stride_ = stride;
  gram_count_ = count;
}

void WindowScanner::for_each_diagonal(Window window, const auto& visit) const {
  const std::uint64_t width = window.width();
  std::array<std::uint64_t, (kWidest + 2 * kMostMargin) / 64> marks;  // of the window's positions
  std::fill_n(marks.begin(), divide_up(width, 64), 0);
  const std::uint64_t* const words = text_.words();
  const std::uint64_t samples_end = width + grams_[gram_count_].offset;
  for (std::uint64_t sample = 0; sample < samples_end; sample += stride_) {
    const auto letters =
        static_cast<std::uint16_t>(word_at(words, 2 * (window.first + sample)) >> 48);
    for (unsigned gram = buckets_[bucket_of(letters)]; gram != 0; gram = grams_[gram].next) {
      const std::uint64_t at = sample - grams_[gram].offset;
      if (grams_[gram].letters == letters && at < width)
        marks[at / 64] |= std::uint64_t{1} << at % 64;
    }
  }
  for (std::uint64_t word = 0; 64 * word < width; ++word) {
    for (std::uint64_t left = marks[word]; left != 0; left &= left - 1) {
      visit(window.first + 64 * word + std::countr_zero(left));
    }
  }
}

void WindowScanner::scan_with_gaps(Task& task, Window window, Verifier& verifier) {
  const std::int64_t margin = SiteFinder::context(task) + task.most_shift();
  assert(margin <= kMostMargin);
  window = {window.first - margin, window.last + margin, window.reverse};
  if (stride_ == 0 || window.first < 0 ||
      std::cmp_greater(window.last + task.length(), text_.size())) {
    verifier.add_diagonals(task, window.reverse, window.first, window.last);
  } else {
    for_each_diagonal(window, [&](std::int64_t diagonal) {
      verifier.add_diagonals(task, window.reverse, diagonal, diagonal);
    });
  }
  verifier.judge_sites();
}

void WindowScanner::scan(Task& task, Window window, Verifier& verifier) {
  assert(window.width() <= kWidest);
  const Pattern& pattern = task.patterns[window.reverse];
  if (pattern_ != &pattern || most_ != task.most) prepare(pattern, task.most);
  verifier.listen_to(kEachPlaceOnce);
  if (task.most_shift() > 0) return scan_with_gaps(task, window, verifier);
  if (window.reverse) window = {window.first + task.tail(), window.last + task.tail(), true};
  window.last = std::min(window.last, static_cast<std::int64_t>(text_.size()) - task.length());
  if (window.width() == 0) return;
  if (stride_ == 0) {
    offer_positions(text_, {&task, 0, window.reverse}, window.first, window.last + 1, verifier);
  } else {
    for_each_diagonal(window, [&](std::uint64_t position) {
      verifier.add({&task, position, window.reverse});
    });
  }
  verifier.verify();
}

}  // namespace kerrata
