#include "stages/short/route.hpp"

#include <algorithm>
#include <cmath>

#include "stages/costs.hpp"

namespace kerrata {
namespace {

constexpr unsigned kScanSize = 24;
constexpr unsigned kSampledScanSize = 2;
constexpr double kCacheBytes = 1 << 20;

double miss_cost(double bytes) { return costs::kShortMiss * std::log2(1 + bytes / kCacheBytes); }

// The pattern's variants that are alive after `depth` letters.
double variants(const Walk& walk, unsigned depth) {
  double count = walk.first_most >= depth;
  for (unsigned first = walk.first_least; first <= walk.first_most && first < depth; ++first) {
    for (unsigned more = 0; more < walk.changes; ++more) {
      count += 3 * change_count(depth - first - 1, more);
    }
  }
  return count;
}

void add_cost(const ShortLayout& layout, const Walk& walk, Route& route) {
  const ListShape& list = layout.lists[walk.list];
  const auto range_size = [&](unsigned depth) {
    return list.size / std::pow(costs::kDnaSelectivity, depth);
  };
  const double miss = miss_cost(list.size * layout.format.bits(list.changes) / 4.0);
  const double decode = list.sampling > 1 ? costs::kShortDecode + 10 * miss : 0;

  unsigned depth = walk.depth;
  const double probes = variants(walk, depth);
  const double filled = probes * -std::expm1(-range_size(depth));
  route.nanoseconds += probes * (costs::kShortProbe + miss) + filled * (costs::kShortBucket + miss);
  while (depth < walk.letters && range_size(depth) > walk.scan_size) {
    const double compared = variants(walk, depth + 1) * 1.5 * std::log2(range_size(depth));
    route.entries += compared;
    route.nanoseconds += compared * (costs::kShortCompare + decode);
    depth = walk.changes == 0 ? walk.letters : depth + 1;
  }
  const double scanned = variants(walk, depth) * range_size(depth);
  route.entries += scanned;
  route.nanoseconds +=
      scanned * (costs::kShortEntry + decode + miss_cost(layout.parameters.suffixes / 4.0));
}

}  // namespace

Route::Route(const ShortLayout& layout, std::uint64_t length, unsigned mismatches) {
  const ShortParameters& parameters = layout.parameters;
  const unsigned letters = std::min(length, parameters.longest);
  nanoseconds = costs::kShortStrand;
  for (unsigned piece = 0; piece < parameters.pieces && piece <= mismatches; ++piece) {
    const unsigned budget = (mismatches - piece) / parameters.pieces;
    budgets.push_back(budget);
    for (unsigned index = 0; index < layout.lists.size(); ++index) {
      const ListShape& list = layout.lists[index];
      if (list.changes > budget) break;
      const unsigned changes = list.changes == parameters.changes ? budget - list.changes : 0;
      const Walk walk{index,
                      piece,
                      letters,
                      std::min(list.depth, letters),
                      changes,
                      std::max(list.next_least, changes == 0 ? letters : 0),
                      std::min(list.next_most, letters),
                      list.sampling > 1 ? kSampledScanSize : kScanSize};
      if (walk.first_least > walk.first_most) continue;
      walks.push_back(walk);
      add_cost(layout, walk, *this);
    }
  }
}

}  // namespace kerrata
