#include "stages/query/suffix_array/range_sieve.hpp"

#include <algorithm>

namespace kerrata {
namespace {

ContextFilter make_filter(const PieceSearch& search, unsigned directory_letters, unsigned bits) {
  const Pattern& pattern = search.pattern();
  const Piece& piece = search.piece();
  const auto context_of = [&](const std::uint64_t* words) {
    return context_at(words, pattern.size(), pattern.bits(), piece.begin, directory_letters, bits);
  };
  const std::uint32_t plain = context_of(pattern.plain_marks()) * low_bits(pattern.bits());
  const std::uint32_t after = plain & low_bits(bits / 2);
  ContextFilter filter{context_of(pattern.words()), {{plain, search.task->most}, {}}};
  // The second test covers the piece in which the letters after the prefix begin.
  const std::uint32_t offset = piece.begin + directory_letters;
  if (offset < pattern.size()) {
    const std::size_t reached = search.scheme->piece_at(offset);
    const unsigned inside =
        std::min(bits / 2, (search.scheme->pieces[reached].end - offset) * pattern.bits());
    filter.tests[1] = {after & ~static_cast<std::uint32_t>(low_bits(bits / 2 - inside)),
                       search.scheme->allowance(search.piece_number, reached)};
  }
  return filter;
}

}  // namespace

RangeSieve::RangeSieve(const StageSet& stages, const Switches& switches, Verifier& verifier)
    : array_(stages), verifier_(verifier) {
  if (stages.has("context") && switches.context) context_.emplace(stages);
}

RangeSieve::Sieve RangeSieve::make_sieve(const PieceSearch& search) const {
  const Pattern& pattern = search.pattern();
  const Piece& piece = search.piece();
  const std::uint32_t letters = std::min(pattern.size(), pattern.bits() == 2 ? 32U : 8U);
  const std::uint32_t offset = piece.begin >= pattern.size() - piece.end
                                   ? std::max(piece.begin, letters) - letters
                                   : std::min(piece.end, pattern.size() - letters);
  return {
      pattern.word(offset),
      word_at(pattern.plain_marks(), std::uint64_t{offset} * pattern.bits()),
      std::uint64_t{offset} - piece.begin,
      piece.begin,
      array_.text().size() - pattern.size(),
      search.task->most,
      context_ ? make_filter(search, array_.codes().letters(), context_->bits()) : ContextFilter{}};
}

void RangeSieve::offer(std::span<const PieceSearch> searches, std::span<const PieceRange> ranges) {
  searches_ = searches;
  queued_ = 0;
  sieves_.clear();
  for (const PieceSearch& search : searches) sieves_.push_back(make_sieve(search));
  std::size_t unqueued = 0;
  for (std::size_t begin = 0, end = 0; begin < ranges.size(); begin = end) {
    Task& task = *searches[ranges[begin].search].task;
    bool drawn = false;
    for (; end < ranges.size() && searches[ranges[end].search].task == &task; ++end) {
      drawn |= Lottery::takes(task, ranges[end].ranks.size());
    }
    if (!drawn) continue;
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

void RangeSieve::queue(std::span<const PieceRange> ranges) {
  constexpr std::size_t kRangesAhead = 12;
  for (const PieceRange& range : ranges.first(std::min(kRangesAhead, ranges.size())))
    prefetch(range);
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    if (i + kRangesAhead < ranges.size()) prefetch(ranges[i + kRangesAhead]);
    queue_range(ranges[i]);
  }
}

void RangeSieve::prefetch(const PieceRange& range) const {
  const RankRange ranks = range.ranks;
  if (!filters(range)) return array_.prefetch(ranks.begin);
  const std::uint64_t line = context_->bits() == 16 ? 32 : 16;
  const std::uint64_t end = std::min(ranks.end, ranks.begin + 8 * line);
  for (std::uint64_t rank = ranks.begin; rank < end; rank += line) context_->prefetch(rank);
  context_->prefetch(end - 1);
}

void RangeSieve::queue_range(const PieceRange& range) {
  Task& task = *searches_[range.search].task;
  for (std::uint64_t rank = range.ranks.begin; rank < range.ranks.end && !task.finished();) {
    if (queued_ > kQueue - 64) drain();
    std::size_t count = std::min<std::uint64_t>(range.ranks.end - rank, kQueue - queued_);
    const RankRange part{rank, rank + count};
    rank = part.end;
    task.examined += count;
    if (filters(range)) {
      ContextFilter filter = sieves_[range.search].filter;
      for (ContextFilter::Test& test : filter.tests)
        test.most = std::max(0, test.most - range.lookup_errors);
      count = context_->select(part, filter, &entries_[queued_]);
    } else {
      for (std::size_t i = 0; i < count; ++i) entries_[queued_ + i] = part.begin + i;
    }
    std::fill_n(&entry_searches_[queued_], count, range.search);
    queued_ += count;
  }
}

void RangeSieve::drain() {
  const std::size_t passed = array_.text().bits() == 2 ? sift<2>() : sift<8>();
  queued_ = 0;
  for (std::size_t i = 0; i < passed; ++i) {
    const PieceSearch& search = searches_[entry_searches_[i]];
    verifier_.add({search.task, entries_[i], search.reverse, 0, entry_searches_[i]});
  }
}

// Turns the queued ranks into the positions that pass their sieves, and returns how many.
template <unsigned Bits>
std::size_t RangeSieve::sift() {
  const SuffixArrayView array = array_;
  const std::uint64_t* words = array.text().words();
  const Sieve* sieves = sieves_.data();
  const std::size_t count = queued_;
  std::fill_n(&entries_[count], kAhead, 0);
  std::fill_n(&entry_searches_[count], kAhead, 0);
  for (std::size_t i = 0; i < std::min(count, kAhead); ++i) array.prefetch(entries_[i]);
  for (std::size_t i = 0; i < count; ++i) {
    array.prefetch(entries_[i + kAhead]);
    entries_[i] = array[entries_[i]];
  }
  // Clamped so that a position too near an end of the text, which fails, reads within it.
  const auto word_position = [&, last = array.text().size()](std::size_t i) {
    return std::min(last, entries_[i] + sieves[entry_searches_[i]].shift);
  };
  const auto fetch = [&](std::size_t i) {
    const std::uint64_t* word = words + word_position(i) * Bits / 64;
    kerrata::prefetch(word);
    kerrata::prefetch(word + 1);
  };
  for (std::size_t i = 0; i < std::min(count, kAhead); ++i) fetch(i);
  std::size_t passed = 0;
  for (std::size_t i = 0; i < count; ++i) {
    fetch(i + kAhead);
    const Sieve& sieve = sieves[entry_searches_[i]];
    const std::uint64_t letters = word_at(words, word_position(i) * Bits);
    const int mismatches =
        std::popcount(differing_letters(letters, sieve.word, Bits) & sieve.marks);
    const std::uint64_t start = entries_[i] - sieve.first;
    entries_[passed] = start;
    entry_searches_[passed] = entry_searches_[i];
    passed += (mismatches <= sieve.most) & (start <= sieve.span);
  }
  return passed;
}

bool RangeSieve::owns(const Candidate& candidate, Mismatches& mismatches) const {
  const PieceSearch& search = searches_[candidate.route];
  return search.scheme->owns(search.piece_number,
                             std::span(mismatches.offsets).first(mismatches.all));
}

}  // namespace kerrata
