#include "stages/query/anchors/routes.hpp"

#include <algorithm>

namespace kerrata {
namespace {

using Offsets = std::array<std::uint32_t, kMaxMismatches + 1>;

// Whether the lookup's piece is the first with no mismatch.
bool belongs_to_piece(const Lookup& lookup, std::span<const std::uint32_t> offsets) {
  for (unsigned rank = 0; rank <= lookup.rank; ++rank) {
    const ReadPiece& piece = lookup.pieces[rank];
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

// The letter that faces an offset of the read as given.
unsigned AnchorRoutes::text_letter(const Candidate& candidate, std::uint32_t offset) const {
  if (!candidate.reverse) return text_.letter(candidate.position + offset);
  return 3 - text_.letter(candidate.position + candidate.task->length() - 1 - offset);
}

// The offsets come in the strand that was compared, and are turned to the read as given.
bool AnchorRoutes::owns(const Candidate& candidate, Mismatches& mismatches) const {
  const AnchorRoute& route = routes_[candidate.route];
  const std::span offsets(mismatches.offsets.data(), mismatches.plain);
  if (candidate.reverse) {
    std::reverse(offsets.begin(), offsets.end());
    for (std::uint32_t& offset : offsets) offset = route.lookup.task->length() - 1 - offset;
  }
  if (!belongs_to_piece(route.lookup, offsets)) return false;
  const auto letter_at = [&](std::uint32_t offset) { return text_letter(candidate, offset); };
  if (route.periodic != nullptr && route.periodic->first_shared(letter_at) != route.misperiod)
    return false;
  return route.depth == 0 || came_by_its_steps(candidate, offsets);
}

bool AnchorRoutes::came_by_its_steps(const Candidate& candidate,
                                     std::span<const std::uint32_t> offsets) const {
  const AnchorRoute& route = routes_[candidate.route];
  const Lookup& lookup = route.lookup;
  Offsets depths;
  const std::size_t counted = depths_on(lookup, route.counted, route.depth, offsets, depths).size();
  if (counted < route.fewest || counted > route.most) return false;
  const auto start = static_cast<std::uint32_t>(lookup.side_start(route.walked));
  return walker_.follows(
      candidate.step, depths_on(lookup, route.walked, route.depth, offsets, depths),
      [&](unsigned depth) {
        return lookup.runs_forward(route.walked) ? text_letter(candidate, start + depth)
                                                 : 3 - text_letter(candidate, start - 1 - depth);
      });
}

}  // namespace kerrata
