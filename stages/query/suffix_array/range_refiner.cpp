#include "stages/query/suffix_array/range_refiner.hpp"

#include <algorithm>

#include "stages/suffix_array/padded_text.hpp"

namespace kerrata {
namespace {

// Binary searches that run side by side overlap their cache misses, which makes each this much
// cheaper than a lone one.
constexpr std::uint64_t kOverlap = 8;
constexpr std::int64_t kMostSearches = 1 << 15;  // for one task's ranges, to bound their number

// The first open letter at or after `offset`, if any.
const OpenLetter* open_from(const Pattern& pattern, std::uint32_t offset) {
  const auto letters = pattern.open_letters();
  const auto found = std::partition_point(letters.begin(), letters.end(),
                                          [&](OpenLetter open) { return open.offset < offset; });
  return found == letters.end() ? nullptr : &*found;
}

// How many more mismatches the range's hits may have up to the end of the piece it has reached.
int slack(const PieceSearch& search, const PieceRange& range) {
  const std::size_t reached = search.scheme->piece_at(search.piece().begin + range.depth);
  return search.scheme->allowance(search.piece_number, reached) - range.errors;
}

// How many of the letters that follow the range's depth its hits match exactly.
std::uint32_t forced_letters(const PieceSearch& search, const PieceRange& range) {
  if (slack(search, range) > 0) return 0;
  const std::uint32_t offset = search.piece().begin + range.depth;
  const std::uint32_t end = search.scheme->pieces[search.scheme->piece_at(offset)].end;
  const OpenLetter* open = open_from(search.pattern(), offset);
  return (open == nullptr ? end : std::min(end, open->offset)) - offset;
}

}  // namespace

RangeRefiner::RangeRefiner(const SuffixArrayView& array, const ContextView* context,
                           std::uint64_t search_worth)
    : array_(array), context_(context), search_worth_(std::max<std::uint64_t>(1, search_worth)) {}

void RangeRefiner::refine(std::span<const PieceSearch> searches, std::vector<PieceRange>& ranges) {
  if (context_ != nullptr) narrow_by_context(searches, ranges);
  narrow_together(searches, ranges);
  std::erase_if(ranges, [](const PieceRange& range) { return range.ranks.size() == 0; });
  const auto splits = [&](const PieceRange& range) {
    return range.ranks.size() > 4 * search_worth_ && worth_splitting(searches[range.search], range);
  };
  if (std::none_of(ranges.begin(), ranges.end(), splits)) return;
  refined_.clear();
  const Task* task = nullptr;
  std::int64_t searches_left = 0;
  for (const PieceRange& range : ranges) {
    if (searches[range.search].task != task) searches_left = kMostSearches;
    task = searches[range.search].task;
    if (splits(range)) {
      descend(searches[range.search], range, searches_left);
    } else {
      refined_.push_back(range);
    }
  }
  ranges.swap(refined_);
}

// The first letters after the directory's are in the context, at one miss a step in place of two.
void RangeRefiner::narrow_by_context(std::span<const PieceSearch> searches,
                                     std::span<PieceRange> ranges) {
  const unsigned bits = array_.text().bits();
  bisections_.clear();
  for (PieceRange& range : ranges) {
    if (range.ranks.size() <= search_worth_ || range.depth != array_.codes().letters()) continue;
    const PieceSearch& search = searches[range.search];
    const std::uint32_t length =
        std::min(forced_letters(search, range), context_->bits() / 2 / bits);
    if (length == 0) continue;
    bisections_.push_back({&range, search.pattern().words(), search.piece().begin + range.depth,
                           length, range.ranks, 0, false, 0});
    context_->prefetch(range.ranks.begin + range.ranks.size() / 2);
  }
  while (!bisections_.empty()) {
    std::size_t kept = 0;
    for (Bisection& bisection : bisections_) {
      const std::uint64_t mask = high_bits(bisection.length * bits);
      const std::uint64_t ours =
          context_->after(bisection.unknown.begin + bisection.unknown.size() / 2) & mask;
      const std::uint64_t theirs =
          word_at(bisection.words, std::uint64_t{bisection.offset} * bits) & mask;
      if (!advance(bisection, (ours > theirs) - (ours < theirs), search_worth_ / 4)) continue;
      context_->prefetch(bisection.unknown.begin + bisection.unknown.size() / 2);
      bisections_[kept++] = bisection;
    }
    bisections_.resize(kept);
  }
}

void RangeRefiner::narrow_together(std::span<const PieceSearch> searches,
                                   std::span<PieceRange> ranges) {
  // The context turns most entries away for less.
  const std::uint64_t overlap = context_ != nullptr ? 1 : kOverlap;
  bisections_.clear();
  for (PieceRange& range : ranges) {
    if (range.ranks.size() * overlap <= search_worth_) continue;
    const PieceSearch& search = searches[range.search];
    const std::uint32_t length = forced_letters(search, range);
    // A single letter leaves too much for a search of a short range to pay.
    if (length == 0 || (length == 1 && range.ranks.size() * overlap <= 2 * search_worth_)) continue;
    bisections_.push_back({&range, search.pattern().words(), search.piece().begin + range.depth,
                           length, range.ranks, 0, false, 0});
    array_.prefetch(range.ranks.begin + range.ranks.size() / 2);
  }
  while (!bisections_.empty()) {
    for (Bisection& bisection : bisections_) {
      const RankRange unknown = bisection.unknown;
      bisection.position = array_[unknown.begin + unknown.size() / 2] + bisection.range->depth;
      array_.text().prefetch(bisection.position);
    }
    std::size_t kept = 0;
    for (Bisection& bisection : bisections_) {
      const int order = compare_letters(array_.text(), bisection.position, bisection.words,
                                        bisection.offset, bisection.length);
      if (!advance(bisection, order, std::min<std::uint64_t>(6, search_worth_))) continue;
      array_.prefetch(bisection.unknown.begin + bisection.unknown.size() / 2);
      bisections_[kept++] = bisection;
    }
    bisections_.resize(kept);
  }
}

// Takes the order of the middle suffix to the pattern. Returns whether there is more to do, as
// there is not once `enough` entries are left.
bool RangeRefiner::advance(Bisection& bisection, int order, std::uint64_t enough) {
  RankRange& ranks = bisection.range->ranks;
  RankRange& unknown = bisection.unknown;
  const std::uint64_t middle = unknown.begin + unknown.size() / 2;
  const bool go_up = order < static_cast<int>(bisection.seeks_end);
  ranks.begin = order < 0 ? middle + 1 : ranks.begin;
  ranks.end = order > 0 ? middle : ranks.end;
  bisection.matched_end = std::max(bisection.matched_end, order == 0 ? middle + 1 : 0);
  unknown = {go_up ? middle + 1 : unknown.begin, go_up ? unknown.end : middle};
  if (ranks.size() <= enough) return false;
  if (unknown.size() == 0 && !bisection.seeks_end) {
    bisection.seeks_end = true;
    unknown = {std::max(ranks.begin, bisection.matched_end), ranks.end};
  }
  if (unknown.size() == 0) bisection.range->depth += bisection.length;
  return unknown.size() > 0;
}

// Splitting by the next letter drops nothing until the slack is spent, and each mismatch of slack
// multiplies the searches that this takes.
bool RangeRefiner::worth_splitting(const PieceSearch& search, const PieceRange& range) const {
  const int spare = slack(search, range);
  const std::uint64_t left = search.pattern().size() - search.piece().begin - range.depth;
  const std::uint64_t searches = array_.text().bits() == 2 ? 8 : 32;
  return left > spare + 1U &&
         range.ranks.size() >> std::min(60, 3 * spare) > searches * search_worth_;
}

// Spends no more on binary searches than checking all of `root` would cost.
void RangeRefiner::descend(const PieceSearch& search, const PieceRange& root,
                           std::int64_t& searches_left) {
  const std::int64_t floor = std::max<std::int64_t>(
      0, searches_left - static_cast<std::int64_t>(root.ranks.size() / search_worth_));
  pending_.assign(1, root);
  while (!pending_.empty()) {
    PieceRange range = pending_.back();
    pending_.pop_back();
    const bool affordable = searches_left > floor && range.ranks.size() > 2 * search_worth_;
    const std::uint32_t length = affordable ? forced_letters(search, range) : 0;
    if (length > 0) {
      range.ranks = array_.narrow(range.ranks, range.depth, search.pattern().words(),
                                  search.piece().begin + range.depth, length);
      range.depth += length;
      searches_left -= 2;
      pending_.push_back(range);
    } else if (affordable && worth_splitting(search, range)) {
      searches_left -= split(search, range);
    } else if (range.ranks.size() > 0) {
      refined_.push_back(range);
    }
  }
}

// Queues a part for each next letter that a hit may have, and returns the searches it took.
std::int64_t RangeRefiner::split(const PieceSearch& search, const PieceRange& range) {
  const std::uint32_t offset = search.piece().begin + range.depth;
  const OpenLetter* open = open_from(search.pattern(), offset);
  const int spare = slack(search, range);
  const auto letter_of = [&](std::uint64_t rank) {
    return padded_letter(array_.text(), array_[rank] + range.depth);
  };
  std::int64_t searches = 0;
  for (std::uint64_t end = range.ranks.end; end > range.ranks.begin; ++searches) {
    const unsigned letter = letter_of(end - 1);
    std::uint64_t begin = range.ranks.begin;
    for (std::uint64_t high = letter_of(begin) == letter ? begin : end - 1; begin < high;) {
      const std::uint64_t middle = begin + (high - begin) / 2;
      if (letter_of(middle) < letter) {
        begin = middle + 1;
      } else {
        high = middle;
      }
    }
    const bool differs = open != nullptr && open->offset == offset
                             ? !open->matches(letter)
                             : letter != search.pattern().letter(offset);
    if (!differs || spare > 0) {
      pending_.push_back({{begin, end},
                          range.search,
                          range.lookup_errors,
                          static_cast<std::uint8_t>(range.errors + differs),
                          range.depth + 1});
    }
    end = begin;
  }
  return searches;
}

}  // namespace kerrata
