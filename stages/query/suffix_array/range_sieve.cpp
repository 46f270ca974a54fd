#include "stages/query/suffix_array/range_sieve.hpp"

#include <algorithm>

namespace kerrata {
namespace {

// It fills `filter` in place, as a copy of fields that were just written would wait for them.
void make_filter(const PieceSearch& search, unsigned directory_letters, unsigned bits,
                 ContextFilter& filter) {
  const Pattern& pattern = search.pattern();
  const Piece& piece = search.piece();
  const auto context_of = [&](const std::uint64_t* words) {
    return context_at(words, pattern.size(), pattern.bits(), piece.begin, directory_letters, bits);
  };
  const std::uint32_t plain = context_of(pattern.plain_marks()) * low_bits(pattern.bits());
  filter.letters = context_of(pattern.words());
  filter.tests[0] = {plain, search.task->most};
  filter.tests[1] = {};
  // The second test covers the piece in which the letters after the prefix begin.
  const std::uint32_t offset = piece.begin + directory_letters;
  if (offset < pattern.size()) {
    const std::size_t reached = search.scheme->piece_at(offset);
    const unsigned inside =
        std::min(bits / 2, (search.scheme->pieces[reached].end - offset) * pattern.bits());
    filter.tests[1].mask = plain & low_bits(bits / 2) & ~low_bits(bits / 2 - inside);
    filter.tests[1].most = search.scheme->allowance(search.piece_number, reached);
  }
}

}  // namespace

RangeSieve::RangeSieve(const StageSet& stages, const Switches& switches, Verifier& verifier)
    : array_(stages), verifier_(verifier) {
  if (stages.has("context") && switches.context) context_.emplace(stages);
}

void RangeSieve::make_sieve(std::size_t number) {
  const PieceSearch& search = searches_[number];
  const Pattern& pattern = search.pattern();
  const Piece& piece = search.piece();
  const unsigned bits = pattern.bits();
  const std::uint32_t letters = std::min(pattern.size(), kWords * (bits == 2 ? 32 : 8));
  const std::uint32_t offset = piece.begin >= pattern.size() - piece.end
                                   ? std::max(piece.begin, letters) - letters
                                   : std::min(piece.end, pattern.size() - letters);
  const std::uint32_t start = search.scheme->pieces[0].begin;
  const bool sees_earlier =
      offset <= start && piece.begin <= offset + letters && pattern.open_letters().empty();
  const auto bits_before = [&](std::uint32_t end, std::int64_t bit) {
    return high_bits(std::clamp<std::int64_t>(std::int64_t{end} * bits - bit, 0, 64));
  };
  Sieve& sieve = sieves_[number];
  for (unsigned i = 0; i < kWords; ++i) {
    const std::int64_t bit = std::int64_t{offset} * bits + 64 * i;
    sieve.words[i] = word_at(pattern.words(), bit);
    sieve.marks[i] = word_at(pattern.plain_marks(), bit);
    sieve.earlier[i] = bits_before(piece.begin, bit) & ~bits_before(start, bit);
  }
  sieve.shift = std::uint64_t{offset} - piece.begin;
  sieve.first = piece.begin;
  sieve.span = array_.text().size() - pattern.size();
  sieve.fewest = sees_earlier ? piece.earlier : 0;
  sieve.most = search.task->most;
  sieve.made = true;
}

void RangeSieve::offer(std::span<const PieceSearch> searches, std::span<const PieceRange> ranges) {
  searches_ = searches;
  queued_ = 0;
  if (sieves_.size() < searches.size()) sieves_.resize(searches.size());
  filters_.resize(sieves_.size());
  one_word_ = true;
  for (std::size_t i = 0; i < searches.size(); ++i) {
    one_word_ &= searches[i].pattern().size() <= 32;
    sieves_[i].made = false;
    if (context_) make_filter(searches[i], array_.codes().letters(), context_->bits(), filters_[i]);
  }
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

// Memory is kept busy with a steady number of lines, however long the ranges are.
void RangeSieve::queue(std::span<const PieceRange> ranges) {
  constexpr std::uint64_t kLinesAhead = 40;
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
std::uint64_t RangeSieve::first_lines(const PieceRange& range) const {
  constexpr std::uint64_t kMostLines = 24;
  return context_ ? std::min(range.ranks.size() * context_->bits() / 512 + 1, kMostLines) : 2;
}

void RangeSieve::prefetch(const PieceRange& range) const {
  if (!filters(range)) return array_.prefetch(range.ranks.begin);
  context_->prefetch(range.ranks.begin, first_lines(range));
  context_->prefetch(range.ranks.end - 1);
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
      count =
          context_->select(part, filters_[range.search], range.lookup_errors, &entries_[queued_]);
    } else {
      for (std::size_t i = 0; i < count; ++i) entries_[queued_ + i] = part.begin + i;
    }
    if (count == 0) continue;
    if (!sieves_[range.search].made) make_sieve(range.search);
    array_.prefetch(entries_[queued_]);
    std::fill_n(&entry_searches_[queued_], count, range.search);
    queued_ += count;
  }
}

void RangeSieve::drain() {
  const std::size_t passed = array_.text().bits() != 2 ? sift<8, kWords>()
                             : one_word_               ? sift<2, 1>()
                                                       : sift<2, kWords>();
  queued_ = 0;
  for (std::size_t i = 0; i < passed; ++i) {
    const PieceSearch& search = searches_[entry_searches_[i]];
    verifier_.add({search.task, entries_[i], search.reverse, 0, entry_searches_[i]});
  }
}

// Turns the queued ranks into the positions that pass their sieves, and returns how many. The text
// is fetched a block ahead, in a loop of its own: only there are many misses under way at once.
template <unsigned Bits, unsigned Words>
std::size_t RangeSieve::sift() {
  const SuffixArrayView array = array_;
  const std::uint64_t* words = array.text().words();
  const Sieve* sieves = sieves_.data();
  const std::size_t count = queued_;
  std::array<std::uint64_t, kQueue> bits;  // of the text, at which each sieve is held
  std::fill_n(&entries_[count], kAhead, 0);
  for (std::size_t i = 0; i < count; ++i) {
    array.prefetch(entries_[i + kAhead]);
    entries_[i] = array[entries_[i]];
    // Clamped so that a position too near an end of the text, which fails, reads within it.
    bits[i] = std::min(array.text().size(), entries_[i] + sieves[entry_searches_[i]].shift) * Bits;
  }
  const auto fetch_block = [&](std::size_t first) {
    for (std::size_t i = first; i < std::min(count, first + kAhead); ++i) {
      kerrata::prefetch(words + bits[i] / 64);
      kerrata::prefetch(words + bits[i] / 64 + Words);
    }
  };
  fetch_block(0);
  std::size_t passed = 0;
  for (std::size_t i = 0; i < count; ++i) {
    if (i % kAhead == 0) fetch_block(i + kAhead);
    const Sieve& sieve = sieves[entry_searches_[i]];
    int mismatches = 0;
    int earlier = 0;
    for (unsigned word = 0; word < Words; ++word) {
      const std::uint64_t differing =
          differing_letters(word_at(words + word, bits[i]), sieve.words[word], Bits) &
          sieve.marks[word];
      mismatches += std::popcount(differing);
      earlier += std::popcount(differing & sieve.earlier[word]);
    }
    const std::uint64_t start = entries_[i] - sieve.first;
    entries_[passed] = start;
    entry_searches_[passed] = entry_searches_[i];
    passed += (mismatches <= sieve.most) & (earlier >= sieve.fewest) & (start <= sieve.span);
  }
  return passed;
}

bool RangeSieve::owns(const Candidate& candidate, Mismatches& mismatches) const {
  const PieceSearch& search = searches_[candidate.route];
  return search.scheme->owns(search.piece_number,
                             std::span(mismatches.offsets).first(mismatches.all));
}

}  // namespace kerrata
