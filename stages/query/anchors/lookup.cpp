#include "stages/query/anchors/lookup.hpp"

#include <algorithm>

namespace kerrata {
namespace {

// A piece as depths on one side; negative depths lie behind the side's start.
struct Depths {
  std::int64_t begin;
  std::int64_t end;

  bool meets_first(std::int64_t letters) const { return end > 0 && begin < letters; }
};

Depths depths_of(const Lookup& lookup, Side side, const ReadPiece& piece) {
  const std::int64_t start = lookup.side_start(side);
  if (lookup.runs_forward(side)) return {piece.begin - start, piece.end - start};
  return {start - piece.end, start - piece.begin};
}

// How many of the side's first `length` letters are in the piece that must match.
unsigned exact_letters(const Lookup& lookup, Side side, unsigned length) {
  const Depths own = depths_of(lookup, side, lookup.pieces[lookup.rank]);
  return own.begin > 0 ? 0 : std::clamp<std::int64_t>(own.end, 0, length);
}

}  // namespace

EntryFilter Lookup::filter(const EntryLayout& layout, std::uint64_t group) const {
  EntryFilter filter = EntryFilter::of_group(group);
  filter.budget = static_cast<std::uint64_t>(task->most) - rank;
  unsigned letters[2];
  for (const Side side : {kRight, kLeft}) {
    letters[side] = std::min(layout.context_letters(side), side_length(side));
    filter.value |= layout.context(side, side_word(side, 0));
    filter.exact |= layout.context(side, high_bits(2 * exact_letters(*this, side, letters[side])));
    filter.counted |= layout.context(side, letter_marks(2) & high_bits(2 * letters[side]));
  }
  for (unsigned earlier = 0; earlier < rank; ++earlier) {
    filter.budget += depths_of(*this, kRight, pieces[earlier]).meets_first(letters[kRight]) ||
                     depths_of(*this, kLeft, pieces[earlier]).meets_first(letters[kLeft]);
  }
  return filter;
}

// Each earlier piece holds a mismatch. One that the side never meets takes it from the budget; one
// that it meets keeps it until the side gets there, and must have had it when the side is through.
TreeQuery Lookup::query(Side side, unsigned depth) const {
  TreeQuery query;
  query.length = std::min(depth, side_length(side));
  query.key = Key::read(query.length, 2, [&](unsigned from) { return side_word(side, from); });

  std::array<std::uint8_t, kMaxMismatches> starts;
  std::array<std::uint8_t, kMaxMismatches> ends;
  unsigned met = 0;
  unsigned inside = 0;
  for (unsigned earlier = 0; earlier < rank; ++earlier) {
    const Depths piece = depths_of(*this, side, pieces[earlier]);
    if (piece.meets_first(query.length)) starts[met++] = std::max<std::int64_t>(piece.begin, 0);
    if (piece.begin >= 0 && piece.end <= query.length) ends[inside++] = piece.end;
  }
  std::sort(starts.begin(), starts.begin() + met);
  std::sort(ends.begin(), ends.begin() + inside);

  const unsigned spare = task->most - rank;
  const unsigned exact = exact_letters(*this, side, query.length);
  query.allow_anywhere(spare + met);
  std::copy_n(ends.begin(), inside, query.latest.begin());
  for (unsigned i = 0; i < query.budget; ++i) {
    query.earliest[i] = std::max<unsigned>(exact, i < spare ? 0 : starts[i - spare]);
  }
  while (query.budget > 0 && query.earliest[query.budget - 1] >= query.length) --query.budget;
  return query;
}

}  // namespace kerrata
