#include "stages/query/candidates.hpp"

#include <algorithm>

namespace kerrata {
namespace {

using Offsets = std::array<std::uint32_t, kMaxMismatches + 1>;

// Whether the lookup's piece is the first with no mismatch.
bool belongs_to_piece(const Lookup& lookup, std::span<const std::uint32_t> offsets) {
  for (unsigned rank = 0; rank <= lookup.rank; ++rank) {
    const Piece& piece = lookup.pieces[rank];
    bool differs = false;
    for (const std::uint32_t offset : offsets)
      differs |= offset - piece.begin < piece.end - piece.begin;
    if (differs == (rank == lookup.rank)) return false;
  }
  return true;
}

// The depths on one side, ascending and below `depth`, of ascending offsets in the read.
std::span<const std::uint32_t> depths_on(const Lookup& lookup, Side side, unsigned depth,
                                         std::span<const std::uint32_t> offsets, Offsets& depths) {
  const auto start = static_cast<std::uint32_t>(lookup.side_start(side));
  std::size_t count = 0;
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    depths[count] = lookup.runs_forward(side) ? offsets[i] - start
                                              : start - 1 - offsets[offsets.size() - 1 - i];
    count += depths[count] < depth;
  }
  return {depths.data(), count};
}

}  // namespace

void Candidates::verify() {
  for (const Waiting& waiting : waiting_) {
    const Lookup& lookup = routes_[waiting.route].lookup;
    Task& task = *lookup.task;
    const std::uint64_t position = waiting.place >> 1;
    const bool reverse = waiting.place & 1;
    const int mismatches = task.patterns[reverse].plain_mismatches(text_, position, task.most);
    if (mismatches > task.most || mismatches < static_cast<int>(lookup.rank)) continue;
    if (came_by_its_route(waiting, mismatches)) task.report(text_, position, reverse, mismatches);
  }
  waiting_.clear();
}

// The letter that faces an offset of the read as given.
unsigned Candidates::text_letter(const Waiting& waiting, std::uint32_t offset) const {
  const std::uint64_t position = waiting.place >> 1;
  if ((waiting.place & 1) == 0) return text_.letter(position + offset);
  return 3 - text_.letter(position + routes_[waiting.route].lookup.task->length() - 1 - offset);
}

bool Candidates::came_by_its_route(const Waiting& waiting, unsigned mismatches) const {
  const Route& route = routes_[waiting.route];
  const Task& task = *route.lookup.task;
  const bool reverse = waiting.place & 1;
  Offsets storage;
  const std::span<std::uint32_t> offsets(storage.data(), mismatches);
  if (mismatches > 0) {
    task.patterns[reverse].plain_mismatch_offsets(text_, waiting.place >> 1, mismatches - 1,
                                                  storage.data());
    if (reverse) {
      std::reverse(offsets.begin(), offsets.end());
      for (std::uint32_t& offset : offsets) offset = task.length() - 1 - offset;
    }
    if (!belongs_to_piece(route.lookup, offsets)) return false;
  }
  const auto letter_at = [&](std::uint32_t offset) { return text_letter(waiting, offset); };
  if (route.periodic != nullptr && route.periodic->first_shared(letter_at) != route.misperiod)
    return false;
  return route.depth == 0 || came_by_its_steps(waiting, offsets);
}

bool Candidates::came_by_its_steps(const Waiting& waiting,
                                   std::span<const std::uint32_t> offsets) const {
  const Route& route = routes_[waiting.route];
  const Lookup& lookup = route.lookup;
  Offsets depths;
  const std::size_t counted = depths_on(lookup, route.counted, route.depth, offsets, depths).size();
  if (counted < route.fewest || counted > route.most) return false;
  const auto start = static_cast<std::uint32_t>(lookup.side_start(route.walked));
  return walker_.follows(
      waiting.step, depths_on(lookup, route.walked, route.depth, offsets, depths),
      [&](unsigned depth) {
        return lookup.runs_forward(route.walked) ? text_letter(waiting, start + depth)
                                                 : 3 - text_letter(waiting, start - 1 - depth);
      });
}

}  // namespace kerrata
