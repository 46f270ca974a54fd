// One pattern's search as a structure sees it: what to look for, and where hits go.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "stages/query/hit.hpp"
#include "stages/query/pattern.hpp"
#include "stages/query/search_counts.hpp"

namespace kerrata {

enum class Strands : std::uint8_t { kForward = 1, kReverse = 2, kBoth = 3 };

using HitConsumer = std::function<void(std::span<const Hit>)>;

struct Task {
  static constexpr std::uint64_t kNoLimit = ~std::uint64_t{0};

  std::array<Pattern, 2> patterns;  // as given, and its reverse complement (dna only)
  Strands strands = Strands::kBoth;
  int fewest = 0;  // hits with fewer mismatches are known already, and report() drops them
  int most = 0;    // k
  // The search may stop at `limit` hits. If it may stop early in a large repeat, it must visit the
  // copies in an order drawn from `seed`, so that reads cover them evenly.
  std::uint64_t limit = kNoLimit;
  std::uint64_t seed = 0;

  std::vector<Hit> hits;
  const HitConsumer* consumer = nullptr;  // if set, takes `hits` whenever they grow large
  std::uint64_t examined = 0;             // index entries compared or probed
  Structure structure = Structure::kNone;

  std::uint32_t length() const { return patterns[0].size(); }
  bool wants(bool reverse) const { return static_cast<unsigned>(strands) >> reverse & 1; }
  bool full() const { return hits.size() >= limit; }
  void used(Structure other) { structure = std::max(structure, other); }

  // Takes a place where the plain letters of patterns[reverse] have `mismatches` mismatches, and
  // keeps it if it is a wanted hit. A structure reports each such place once.
  void report(const TextView& text, std::uint64_t position, bool reverse, int mismatches) {
    constexpr std::size_t kConsumerBatch = 1 << 14;
    const Pattern& pattern = patterns[reverse];
    if (!pattern.unknown_offsets().empty() || !pattern.open_letters().empty()) {
      mismatches += pattern.other_mismatches(text, position);
    }
    if (mismatches < fewest || mismatches > most || !wants(reverse) || full()) return;
    if (!text.in_one_segment(position, pattern.size())) return;
    hits.emplace_back(position, reverse, mismatches);
    if (consumer != nullptr && hits.size() == kConsumerBatch) {
      (*consumer)(hits);
      hits.clear();
    }
  }
};

}  // namespace kerrata
