#include "stages/query/suffix_array/range_sieve.hpp"

#include <algorithm>
#include <utility>

namespace kerrata {

RangeSieve::RangeSieve(const StageSet& stages, const Switches& switches, Verifier& verifier)
    : CandidateSource(Offers::kTaskByTask), array_(stages), verifier_(verifier) {
  if (stages.has("context") && switches.context) context_.emplace(stages);
}

inline void RangeSieve::prepare(const PieceSearch& search, PieceTests& tests) const {
  const Pattern& pattern = search.pattern();
  const Scheme& scheme = *search.scheme;
  const unsigned directory_letters = array_.codes().letters();
  while (scheme.tests.size() <= search.piece_number) {
    scheme.tests.push_back(make_piece_tests(pattern, scheme, scheme.tests.size(), search.task->most,
                                            directory_letters, context_bits()));
  }
  const PieceTests& shared = scheme.tests[search.piece_number];
  const std::uint32_t begin = search.piece().begin;
  const std::uint64_t bit = (begin + shared.sieve.shift) * pattern.bits();
  tests = shared;
  for (unsigned i = 0; i < Sieve::kWords; ++i)
    tests.sieve.words[i] = bit == 0 ? pattern.words()[i] : word_at(pattern.words() + i, bit);
  if (!context_) return;
  tests.filter.letters = context_at(pattern.words(), pattern.size(), pattern.bits(), begin,
                                    directory_letters, context_->bits());
}

void RangeSieve::offer(std::span<const PieceSearch> searches, std::span<const PieceRange> ranges) {
  searches_ = searches;
  queued_ = 0;
  if (tests_.size() < searches.size()) tests_.resize(searches.size());
  words_ = 1;
  for (std::size_t i = 0; i < searches.size(); ++i) {
    if (searches[i].pattern().size() > 32) words_ = Sieve::kWords;
    prepare(searches[i], tests_[i]);
  }
  std::size_t unqueued = 0;
  for (std::size_t begin = 0, end = 0; begin < ranges.size(); begin = end) {
    Task& task = *searches[ranges[begin].search].task;
    std::uint64_t largest = 0;
    for (; end < ranges.size() && searches[ranges[end].search].task == &task; ++end) {
      largest = std::max(largest, ranges[end].ranks.size());
    }
    if (!Lottery::takes(task, largest)) continue;
    queue(ranges.subspan(unqueued, begin - unqueued));
    draw(task, ranges.subspan(begin, end - begin));
    unqueued = end;
  }
  queue(ranges.subspan(unqueued));
  drain();
  verifier_.verify();
}

// Small ranges are queued like any task's, and only the large ones are left to the verifier.
void RangeSieve::draw(Task& task, std::span<const PieceRange> ranges) {
  const auto large = [&](const PieceRange& range) {
    return Lottery::takes(task, range.ranks.size());
  };
  small_.clear();
  std::remove_copy_if(ranges.begin(), ranges.end(), std::back_inserter(small_), large);
  queue(small_);
  drain();
  for (const PieceRange& range : ranges) {
    if (!large(range)) continue;
    prefetch(range);
    verifier_.add_range(task, range.ranks.size(), [this, &range](auto begin, auto end) {
      PieceRange part = range;
      part.ranks = {range.ranks.begin + begin, range.ranks.begin + end};
      queue_range(part);
      drain();
    });
  }
  verifier_.close(task);
}

// Memory is kept busy with a steady number of lines, however long the ranges are.
void RangeSieve::queue(std::span<const PieceRange> ranges) {
  constexpr std::uint64_t kLinesAhead = 56;
  std::uint64_t lines = 0;  // fetched and not yet read
  auto ahead = ranges.begin();
  for (const PieceRange& range : ranges) {
    while (lines < kLinesAhead && ahead != ranges.end()) {
      prefetch(*ahead);
      lines += first_lines(*ahead++);
    }
    queue_range(range);
    lines -= first_lines(range);
  }
}

// How many of its lines are fetched in advance. The processor finds the rest by itself.
inline std::uint64_t RangeSieve::first_lines(const PieceRange& range) const {
  constexpr std::uint64_t kMostLines = 32;
  return context_ ? std::min(range.ranks.size() * context_->bits() / 512 + 1, kMostLines) : 2;
}

inline void RangeSieve::prefetch(const PieceRange& range) const {
  if (!filters(range)) return array_.prefetch(range.ranks.begin);
  context_->prefetch(range.ranks.begin, first_lines(range));
  context_->prefetch(range.ranks.begin +
                     ((range.ranks.size() - 1) | 15));  // the last that is loaded
}

inline void RangeSieve::queue_range(const PieceRange& range) {
  Task& task = *searches_[range.search].task;
  const std::uint64_t label = std::uint64_t{range.search} << kQueuedRankBits;
  for (std::uint64_t rank = range.ranks.begin; rank < range.ranks.end && !task.finished();) {
    if (queued_ > kMostQueued - 64) drain();
    const RankRange part{rank, std::min(range.ranks.end, rank + kMostQueued - queued_)};
    rank = part.end;
    task.examined += part.size();
    if (filters(range)) {
      queued_ += context_->select(part, tests_[range.search].filter, range.lookup_errors, label,
                                  &entries_[queued_]);
    } else {
      for (std::uint64_t one = part.begin; one < part.end; ++one) entries_[queued_++] = label | one;
    }
  }
}

void RangeSieve::drain() {
  const std::span<std::uint64_t> queued(entries_.data(), std::exchange(queued_, 0));
  for (const std::uint64_t entry : queued.first(sift(array_, tests_.data(), words_, queued))) {
    const auto number = static_cast<std::uint32_t>(entry >> kQueuedRankBits);
    const PieceSearch& search = searches_[number];
    const std::uint64_t position = (entry & low_bits(kQueuedRankBits)) - search.piece().begin;
    verifier_.add({search.task, position, search.reverse, 0, number});
  }
}

bool RangeSieve::owns(const Candidate& candidate, Mismatches& mismatches) const {
  const PieceSearch& search = searches_[candidate.route];
  return search.scheme->owns(search.piece_number,
                             std::span(mismatches.offsets).first(mismatches.all));
}

}  // namespace kerrata
