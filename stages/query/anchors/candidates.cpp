#include "stages/query/anchors/candidates.hpp"

#include <algorithm>
#include <utility>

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

// Most places fail on their count of mismatches, or have none, so offsets are a second step.
inline int Candidates::find_mismatches(const Waiting& waiting, std::uint32_t* offsets) {
  const Lookup& lookup = routes_[waiting.route].lookup;
  const Task& task = *lookup.task;
  const std::uint64_t position = waiting.place >> 1;
  const bool reverse = waiting.place & 1;
  if (finders_[0].may_jump(task.length(), task.most)) {
    if (std::exchange(finders_task_, &task) != &task) {
      for (const int strand : {0, 1}) finders_[strand].reset(task.patterns[strand], task.most);
    }
    return finders_[reverse].find(position, offsets);
  }
  const int count = task.patterns[reverse].plain_mismatches(text_, position, task.most);
  if (count > 0 && count <= task.most && count >= static_cast<int>(lookup.rank)) {
    task.patterns[reverse].plain_mismatch_offsets(text_, position, count - 1, offsets);
  }
  return count;
}

void Candidates::verify() {
  Offsets offsets;
  for (const Waiting& waiting : waiting_) {
    const Lookup& lookup = routes_[waiting.route].lookup;
    const int mismatches = find_mismatches(waiting, offsets.data());
    if (mismatches > lookup.task->most || mismatches < static_cast<int>(lookup.rank)) continue;
    if (came_by_its_route(waiting, std::span(offsets).first(mismatches))) {
      lookup.task->report(text_, waiting.place >> 1, waiting.place & 1, mismatches);
    }
  }
  waiting_.clear();
}

// The letter that faces an offset of the read as given.
unsigned Candidates::text_letter(const Waiting& waiting, std::uint32_t offset) const {
  const std::uint64_t position = waiting.place >> 1;
  if ((waiting.place & 1) == 0) return text_.letter(position + offset);
  return 3 - text_.letter(position + routes_[waiting.route].lookup.task->length() - 1 - offset);
}

// `offsets` come in the strand that was compared, and are turned to the read as given.
bool Candidates::came_by_its_route(const Waiting& waiting, std::span<std::uint32_t> offsets) const {
  const AnchorRoute& route = routes_[waiting.route];
  if ((waiting.place & 1) != 0) {
    std::reverse(offsets.begin(), offsets.end());
    for (std::uint32_t& offset : offsets) offset = route.lookup.task->length() - 1 - offset;
  }
  if (!belongs_to_piece(route.lookup, offsets)) return false;
  const auto letter_at = [&](std::uint32_t offset) { return text_letter(waiting, offset); };
  if (route.periodic != nullptr && route.periodic->first_shared(letter_at) != route.misperiod)
    return false;
  return route.depth == 0 || came_by_its_steps(waiting, offsets);
}

bool Candidates::came_by_its_steps(const Waiting& waiting,
                                   std::span<const std::uint32_t> offsets) const {
  const AnchorRoute& route = routes_[waiting.route];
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
