#include <algorithm>
#include <limits>

#include "io/limits.hpp"
#include "stages/costs.hpp"
#include "stages/plan.hpp"
#include "stages/short/route.hpp"

namespace kerrata {
namespace {

constexpr unsigned kMostChanges = 3;
constexpr unsigned kMostUsefulLetters = 16;  // a longer piece selects no better

struct Choice {
  ShortParameters parameters;
  double cost = std::numeric_limits<double>::infinity();
};

std::uint64_t least_segment_length(const TextView& text) {
  std::uint64_t least = text.size();
  for (Segment segment = text.segment_from(0); segment.begin < segment.end;
       segment = text.segment_from(segment.end)) {
    least = std::min(least, segment.end - segment.begin);
  }
  return least;
}

// Tries every way to cut a read into pieces.
template <class Visit>
void for_each_cut(std::uint64_t length, unsigned mismatches, Visit visit) {
  for (std::uint64_t pieces = 1; pieces <= mismatches + 1; ++pieces) {
    const std::uint64_t most = std::min<std::uint64_t>(length / pieces, kMostUsefulLetters);
    for (std::uint64_t longest = most; longest > most / 2; --longest) {
      visit(ShortParameters{.longest = longest, .shortest = length, .pieces = pieces});
    }
  }
}

// The suffix array searches much as an index of all suffixes with no changes would.
double suffix_array_cost(const TextView& text, std::uint64_t length, unsigned mismatches) {
  double cost = std::numeric_limits<double>::infinity();
  for_each_cut(length, mismatches, [&](ShortParameters parameters) {
    parameters.suffixes = text.size();
    cost = std::min(cost, Route({parameters, text.size()}, length, mismatches).nanoseconds);
  });
  return cost;
}

void consider(const ShortParameters& parameters, const TextView& text, unsigned mismatches,
              std::uint64_t allowance, Choice& best) {
  const double terminals =
      change_count(parameters.longest, parameters.changes) * parameters.suffixes;
  if (terminals > std::min(allowance, kMaxTextLength)) return;  // each takes a byte at least
  const ShortLayout layout(parameters, text.size());
  if (layout.bytes > allowance) return;
  const double cost = Route(layout, parameters.shortest, mismatches).nanoseconds +
                      costs::kNanosecondsPerByte * layout.bytes;
  if (cost < best.cost) best = {parameters, cost};
}

}  // namespace

std::optional<ShortParameters> ShortParameters::propose(const Plan& plan, const TextView& text,
                                                        std::uint64_t allowance) {
  const int mismatches = plan.tuning.mismatches;
  std::uint64_t length = plan.tuning.read_length;
  if (text.alphabet() != Alphabet::kDna || text.size() >> 32 != 0) return std::nullopt;
  // In a library of sequences shorter than the reads were said to be, those are what will be found.
  if (ShortParameters{.shortest = length}.count_suffixes(text) == 0) {
    length = least_segment_length(text);
  }
  if (length <= static_cast<std::uint64_t>(mismatches)) return std::nullopt;
  const std::uint64_t windows = ShortParameters{.shortest = length}.count_suffixes(text);

  // Sampled lists are never proposed: fewer changes in full lists are smaller and faster.
  Choice best;
  for_each_cut(length, mismatches, [&](ShortParameters parameters) {
    parameters.suffixes = std::min(text.size(), parameters.pieces * windows);
    const std::uint64_t most =
        std::min({mismatches / parameters.pieces, parameters.longest, std::uint64_t{kMostChanges}});
    for (parameters.changes = 0; parameters.changes <= most; ++parameters.changes) {
      for (parameters.group = parameters.longest; parameters.group > 0; parameters.group /= 2) {
        consider(parameters, text, mismatches, allowance, best);
      }
    }
  });
  if (!(best.cost < costs::kMostShortShare * suffix_array_cost(text, length, mismatches)))
    return std::nullopt;
  best.parameters.suffixes = best.parameters.count_suffixes(text);
  return best.parameters;
}

}  // namespace kerrata
