#include "pipeline/align/window_scanner.hpp"

#include <algorithm>

namespace kerrata {
namespace {

constexpr std::uint32_t kGramLength = 8;
constexpr std::uint32_t kLongestStride = 16;  // more would cost more to prepare than it saves

}  // namespace

void WindowScanner::prepare(const Pattern& pattern, int k) {
  for (std::uint32_t gram = 1; gram <= gram_count_; ++gram) {
    buckets_[bucket_of(grams_[gram].letters)] = 0;
  }
  pattern_ = &pattern;
  const std::uint32_t pieces = k + 1;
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

void WindowScanner::scan(const TextView& text, Window window, int most,
                         std::vector<Hit>& hits) const {
  const Pattern& pattern = *pattern_;
  hits.clear();
  const auto compare = [&](std::int64_t position) {
    int mismatches = pattern.plain_mismatches(text, position, most);
    if (mismatches > most) return;
    if (!pattern.unknown_offsets().empty()) mismatches += pattern.other_mismatches(text, position);
    if (mismatches <= most && text.in_one_segment(position, pattern.size())) {
      hits.emplace_back(position, window.reverse, mismatches);
    }
  };
  if (stride_ == 0) {
    for (std::int64_t position = window.first; position <= window.last; ++position)
      compare(position);
    return;
  }
  const std::uint64_t* const words = text.words();
  const std::int64_t last_sample = window.last + grams_[gram_count_].offset;
  std::int64_t compared = -1;
  for (std::int64_t sample = window.first; sample <= last_sample; sample += stride_) {
    const auto letters = static_cast<std::uint16_t>(word_at(words, 2 * sample) >> 48);
    for (unsigned gram = buckets_[bucket_of(letters)]; gram != 0; gram = grams_[gram].next) {
      const std::int64_t position = sample - grams_[gram].offset;
      if (grams_[gram].letters != letters || position == compared) continue;
      if (position >= window.first && position <= window.last) compare(compared = position);
    }
  }
  if (hits.size() < 2) return;
  std::sort(hits.begin(), hits.end(), [](Hit a, Hit b) { return a.position() < b.position(); });
  hits.erase(std::unique(hits.begin(), hits.end()), hits.end());
}

}  // namespace kerrata
