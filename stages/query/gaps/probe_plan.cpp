#include "stages/query/gaps/probe_plan.hpp"

#include <algorithm>

#include "stages/costs.hpp"

namespace kerrata {
namespace {

constexpr double kMostVariants = 1 << 13;  // of a piece
// Exact pieces of this length leave nothing to gain from longer ones.
constexpr std::uint32_t kAmplePiece = 18;

std::vector<Probe> cut(std::uint64_t length, int most, int count) {
  const auto size = static_cast<std::uint32_t>(length / count);
  std::vector<Probe> pieces;
  for (int i = 0; i < count; ++i) {
    const auto begin = static_cast<std::uint32_t>(length * i / count);
    pieces.push_back(
        {begin, begin + size, (most + 1) * (i + 1) / count - (most + 1) * i / count - 1});
  }
  return pieces;
}

double cost_of(Prober& prober, const Probe& piece, int indels) {
  const std::uint32_t size = piece.end - piece.begin;
  if (std::cmp_less_equal(size, piece.most)) return Method::kCannot;
  const int most_spent = std::min(piece.most, indels);
  std::vector<double> variants = {1};
  for (int spent = 1; spent <= most_spent; ++spent) {
    variants.push_back(variants.back() * 2 * size / spent);
    if (variants.back() > kMostVariants) return Method::kCannot;
  }
  double cost = 0;
  for (int spent = 0; spent <= most_spent; ++spent) {
    cost += variants[spent] * (1 + spent) *
            prober.cost(size - spent / 2, piece.most - spent, costs::kBandedDiagonal);
  }
  return cost;
}

// Adds each way to go on from `offset`. An insertion leaves a letter of the pattern out, and a
// deletion puts in a wildcard. One beside the other is no better than a mismatch, and a deletion
// before or after the piece is not the piece's.
void add_variants(Probe& variant, std::uint32_t offset, int indels, std::vector<Probe>& probes) {
  if (offset == variant.end) return probes.push_back(variant);
  std::vector<std::uint32_t>& letters = variant.letters;
  const bool after_deletion = !letters.empty() && letters.back() == Pattern::kWildcard;
  const bool after_match = !letters.empty() && letters.back() == offset - 1;
  letters.push_back(offset);
  add_variants(variant, offset + 1, indels, probes);
  letters.pop_back();
  if (indels == 0) return;
  --variant.most;
  if (!after_deletion) add_variants(variant, offset + 1, indels - 1, probes);
  if (after_deletion || after_match) {
    letters.push_back(Pattern::kWildcard);
    add_variants(variant, offset, indels - 1, probes);
    letters.pop_back();
  }
  ++variant.most;
}

}  // namespace

std::vector<Probe> plan_probes(Prober& prober, std::uint32_t length, int most, int indels,
                               unsigned pieces, double scan_cost) {
  std::vector<Probe> best;
  double best_cost = scan_cost;
  for (int count = most + 1; count > 0; --count) {
    const std::vector<Probe> tried = cut(length, most, count);
    double cost = 0;
    for (const Probe& piece : tried) cost += cost_of(prober, piece, indels);
    if (cost == Method::kCannot) break;
    if (pieces != 0 || cost < best_cost) {
      best = tried;
      best_cost = cost;
    }
    if (pieces != 0 ? std::cmp_less_equal(count, pieces) : length / count >= kAmplePiece) break;
  }
  std::vector<Probe> probes;
  for (Probe& piece : best) {
    if (piece.most == 0) {
      probes.push_back(piece);
    } else {
      add_variants(piece, piece.begin, std::min(piece.most, indels), probes);
    }
  }
  return probes;
}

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
