#include "stages/query/probes/probe_cutter.hpp"

#include <algorithm>

namespace kerrata {

bool ProbeCutter::is_crowded(const Pattern& pattern, const Probe& probe) const {
  constexpr std::uint64_t kCrowdedBucket = 256;  // positions, beyond those of random text
  const unsigned letters = array_.codes().letters();
  if (probe.end - probe.begin < letters) return false;
  const auto size_at = [&](std::uint32_t offset) {
    return array_.bucket(pattern.word(offset), letters).size();
  };
  return std::min(size_at(probe.begin), size_at(probe.end - letters)) >
         4 * array_.size() / array_.codes().span(0) + kCrowdedBucket / array_.sampling();
}

std::span<const Probe> ProbeCutter::rarest(const Task& task, std::span<const Probe> planned) {
  constexpr std::uint32_t kRarelyCrowded = 40;  // letters of a piece
  const Pattern& pattern = task.patterns[0];
  const auto crowded = [&](const Probe& probe) { return is_crowded(pattern, probe); };
  if (std::ssize(planned) != task.most + 1 || planned[0].end >= kRarelyCrowded ||
      std::ranges::none_of(planned, crowded)) {
    return planned;
  }
  scheme_.pieces.clear();
  for (const Probe& probe : planned) {
    scheme_.pieces.push_back({probe.begin, probe.end, 0, static_cast<int>(scheme_.pieces.size())});
  }
  if (!recutter_.can_move(pattern, scheme_)) return planned;
  recutter_.forget();
  moved_.clear();
  for (const Piece& piece : recutter_.recut(pattern, scheme_).pieces)
    moved_.push_back({piece.begin, piece.end, 0});
  return moved_;
}

}  // namespace kerrata
