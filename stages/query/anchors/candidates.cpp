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

// `compared` are the mismatches among the first kComparedLetters.
inline int Candidates::find_mismatches(const Place& place, int compared, std::uint32_t* offsets) {
  const Task& task = *routes_[place.route].lookup.task;
  const Pattern& pattern = task.patterns[place.reverse];
  if (finders_[0].may_jump(task.length(), task.most)) {
    if (std::exchange(finders_task_, &task) != &task) {
      for (const int strand : {0, 1}) finders_[strand].reset(task.patterns[strand], task.most);
    }
    return finders_[place.reverse].find(place.position, offsets);
  }
  if (task.length() > kComparedLetters)
    return pattern.plain_mismatch_offsets(text_, place.position, task.most, offsets);
  return compared == 0
             ? 0
             : pattern.plain_mismatch_offsets(text_, place.position, compared - 1, offsets);
}

// Most places have too many mismatches, or too few to have missed the earlier pieces.
void Candidates::verify() {
  std::array<std::uint16_t, kMostWaiting> counts;
  std::array<std::uint16_t, kMostWaiting> passed;
  count_mismatches(text_.words(), std::span(comparisons_).first(count_), counts.data());
  std::size_t passes = 0;
  for (std::size_t i = 0; i < count_; ++i) {
    passed[passes] = i;
    passes += (counts[i] <= waiting_[i].most) & (counts[i] >= waiting_[i].fewest);
  }
  count_ = 0;

  Offsets offsets;
  for (const std::uint16_t i : std::span(passed).first(passes)) {
    const Place place{waiting_[i], comparisons_[i].position};
    const int mismatches = find_mismatches(place, counts[i], offsets.data());
    if (mismatches <= place.most &&
        came_by_its_route(place, std::span(offsets).first(mismatches))) {
      routes_[place.route].lookup.task->report(text_, place.position, place.reverse, mismatches);
    }
  }
}

// The letter that faces an offset of the read as given.
unsigned Candidates::text_letter(const Place& place, std::uint32_t offset) const {
  if (!place.reverse) return text_.letter(place.position + offset);
  return 3 - text_.letter(place.position + routes_[place.route].lookup.task->length() - 1 - offset);
}

// `offsets` come in the strand that was compared, and are turned to the read as given.
bool Candidates::came_by_its_route(const Place& place, std::span<std::uint32_t> offsets) const {
  const AnchorRoute& route = routes_[place.route];
  if (place.reverse) {
    std::reverse(offsets.begin(), offsets.end());
    for (std::uint32_t& offset : offsets) offset = route.lookup.task->length() - 1 - offset;
  }
  if (!belongs_to_piece(route.lookup, offsets)) return false;
  const auto letter_at = [&](std::uint32_t offset) { return text_letter(place, offset); };
  if (route.periodic != nullptr && route.periodic->first_shared(letter_at) != route.misperiod)
    return false;
  return route.depth == 0 || came_by_its_steps(place, offsets);
}

bool Candidates::came_by_its_steps(const Place& place,
                                   std::span<const std::uint32_t> offsets) const {
  const AnchorRoute& route = routes_[place.route];
  const Lookup& lookup = route.lookup;
  Offsets depths;
  const std::size_t counted = depths_on(lookup, route.counted, route.depth, offsets, depths).size();
  if (counted < route.fewest || counted > route.most) return false;
  const auto start = static_cast<std::uint32_t>(lookup.side_start(route.walked));
  return walker_.follows(place.step, depths_on(lookup, route.walked, route.depth, offsets, depths),
                         [&](unsigned depth) {
                           return lookup.runs_forward(route.walked)
                                      ? text_letter(place, start + depth)
                                      : 3 - text_letter(place, start - 1 - depth);
                         });
}

}  // namespace kerrata
