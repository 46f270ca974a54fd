#include "stages/query/probes/gap_probes.hpp"

#include <algorithm>

#include "stages/costs.hpp"

namespace kerrata {
namespace {

constexpr double kMostVariants = 1 << 13;  // of a piece
// Exact pieces of this length leave nothing to gain from longer ones.
constexpr std::uint32_t kAmplePiece = 18;

std::vector<Probe> cut(std::uint64_t length, int most, int count, std::uint32_t longest) {
  const auto size = static_cast<std::uint32_t>(std::min<std::uint64_t>(length / count, longest));
  std::vector<Probe> pieces;
  for (int i = 0; i < count; ++i) {
    const auto begin = static_cast<std::uint32_t>(length * i / count);
    pieces.push_back(
        {begin, begin + size, (most + 1) * (i + 1) / count - (most + 1) * i / count - 1});
  }
  return pieces;
}

double cost_of(ProbePricer& pricer, const Probe& piece, int indels) {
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
            pricer.cost(size - spent / 2, piece.most - spent, costs::kBandedDiagonal);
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

std::vector<Probe> plan_gap_probes(ProbePricer& pricer, std::uint32_t length, int most, int indels,
                                   const GapProbeLimits& limits) {
  const unsigned pieces = limits.pieces;
  std::vector<Probe> best;
  double best_cost = limits.cost;
  for (int count = most + 1; count > 0; --count) {
    const std::vector<Probe> tried = cut(length, most, count, limits.longest - most);
    double cost = 0;
    for (const Probe& piece : tried) cost += cost_of(pricer, piece, indels);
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

}  // namespace kerrata
