#include "stages/query/suffix_array/candidate_checker.hpp"

#include <algorithm>

#include "io/limits.hpp"
#include "stages/query/shuffle.hpp"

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

CandidateChecker::CandidateChecker(const StageSet& stages, const Switches& switches)
    : array_(stages), finders_{{{stages, switches}, {stages, switches}}} {
  if (stages.has("context") && switches.context) context_.emplace(stages);
}

CandidateChecker::Sieve CandidateChecker::make_sieve(const PieceSearch& search) const {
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
      finders_[0].may_jump(pattern.size(), search.task->most),
      context_ ? make_filter(search, array_.codes().letters(), context_->bits()) : ContextFilter{}};
}

void CandidateChecker::check(std::span<const PieceSearch> searches,
                             std::span<const PieceRange> ranges) {
  searches_ = searches;
  finders_task_ = nullptr;
  sieves_.clear();
  for (const PieceSearch& search : searches) sieves_.push_back(make_sieve(search));
  std::size_t unqueued = 0;
  for (std::size_t begin = 0, end = 0; begin < ranges.size(); begin = end) {
    Task& task = *searches[ranges[begin].search].task;
    std::uint64_t entries = 0;
    for (; end < ranges.size() && searches[ranges[end].search].task == &task; ++end) {
      entries += ranges[end].ranks.size();
    }
    if (entries <= task.limit) {
      task.examined += entries;
      continue;
    }
    queue(ranges.subspan(unqueued, begin - unqueued));
    queue_shuffled(task, ranges.subspan(begin, end - begin));
    unqueued = end;
  }
  queue(ranges.subspan(unqueued));
  drain();
}

void CandidateChecker::queue(std::span<const PieceRange> ranges) {
  constexpr std::size_t kRangesAhead = 12;
  for (const PieceRange& range : ranges.first(std::min(kRangesAhead, ranges.size())))
    prefetch(range);
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    if (i + kRangesAhead < ranges.size()) prefetch(ranges[i + kRangesAhead]);
    queue_range(ranges[i]);
  }
}

void CandidateChecker::prefetch(const PieceRange& range) const {
  const RankRange ranks = range.ranks;
  if (!filters(range)) return array_.prefetch(ranks.begin);
  const std::uint64_t line = context_->bits() == 16 ? 32 : 16;
  const std::uint64_t end = std::min(ranks.end, ranks.begin + 8 * line);
  for (std::uint64_t rank = ranks.begin; rank < end; rank += line) context_->prefetch(rank);
  context_->prefetch(end - 1);
}

void CandidateChecker::queue_range(const PieceRange& range) {
  for (std::uint64_t rank = range.ranks.begin; rank < range.ranks.end;) {
    if (queued_ > kQueue - 64) drain();
    std::size_t count = std::min<std::uint64_t>(range.ranks.end - rank, kQueue - queued_);
    const RankRange part{rank, rank + count};
    rank = part.end;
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

// Draws blocks of entries that are small beside the limit, in ever longer bursts, and checks each
// burst before the next to see whether the task is full.
void CandidateChecker::queue_shuffled(Task& task, std::span<const PieceRange> ranges) {
  const unsigned block_bits = std::min(10U, bits_for(task.limit / 64) - 1);
  block_ends_.clear();
  std::uint64_t left = 0;
  for (const PieceRange& range : ranges) {
    left += ((range.ranks.size() - 1) >> block_bits) + 1;
    block_ends_.push_back(left);
  }
  Shuffle order(left, task.seed);
  for (std::uint64_t burst = 32; left > 0 && !task.full();
       burst = std::min(2 * burst, kQueue >> block_bits / 2)) {
    blocks_.resize(std::min(burst, left));
    for (PieceRange& block : blocks_) {
      const std::uint64_t drawn = order.next();
      std::size_t which = 0;
      for (std::size_t width = ranges.size(); width > 1; width -= width / 2) {
        which += block_ends_[which + width / 2 - 1] <= drawn ? width / 2 : 0;
      }
      block = ranges[which];
      block.ranks.begin += (block_ends_[which] - drawn - 1) << block_bits;
      block.ranks.end = std::min(block.ranks.end, block.ranks.begin + (1U << block_bits));
      task.examined += block.ranks.size();
    }
    queue(blocks_);
    left -= blocks_.size();
    if (left > 0) drain();
  }
}

void CandidateChecker::drain() {
  const std::size_t passed = array_.text().bits() == 2 ? sift<2>() : sift<8>();
  queued_ = 0;
  for (std::size_t i = 0; i < passed; ++i) verify(entry_searches_[i], entries_[i]);
}

// Turns the queued ranks into the positions that pass their sieves, and returns how many.
template <unsigned Bits>
std::size_t CandidateChecker::sift() {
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

void CandidateChecker::verify(std::size_t search_number, std::uint64_t position) {
  const PieceSearch& search = searches_[search_number];
  const TextView& text = array_.text();
  const Pattern& pattern = search.pattern();
  Task& task = *search.task;
  if (task.full()) return;
  std::uint32_t offsets[kMaxMismatches + 1];
  int plain = 0;
  if (sieves_[search_number].may_jump) {
    if (finders_task_ != &task) {
      for (const int strand : {0, 1}) finders_[strand].reset(task.patterns[strand], task.most);
      finders_task_ = &task;
    }
    plain = finders_[search.reverse].find(position, offsets);
  } else {
    if (pattern.size() <= 256 && pattern.plain_mismatches(text, position, task.most) > task.most)
      return;
    plain = pattern.plain_mismatch_offsets(text, position, task.most, offsets);
  }
  if (plain > task.most) return;
  int count = plain;
  for (const OpenLetter open : pattern.open_letters()) {
    if (open.codes == OpenLetter::kAny || open.matches(text.letter(position + open.offset)))
      continue;
    if (count == task.most) return;
    offsets[count++] = open.offset;
  }
  if (search.scheme->owns(search.piece_number, {offsets, offsets + count})) {
    task.report(text, position, search.reverse, plain);
  }
}

}  // namespace kerrata
