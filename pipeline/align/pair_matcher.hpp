// Makes proper pairs from the hits of one mate, or of both.
#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "pipeline/align/tally.hpp"
#include "pipeline/align/window_scanner.hpp"

namespace kerrata {

struct MatePair {
  std::array<std::string_view, 2> bases;           // trimmed
  std::array<std::array<Pattern, 2>, 2> patterns;  // by mate and strand
  std::array<std::uint64_t, 2> seeds{};

  MateLengths lengths() const { return {patterns[0][0].size(), patterns[1][0].size()}; }
  std::uint64_t seed() const { return scramble(scramble(seeds[0]) + seeds[1]); }
};

// Both ways stop once the tally has enough, and start at a hit drawn from the pair's seed so that
// no copy of a repeat is favoured.
class PairMatcher {
 public:
  PairMatcher(const TextView& text, PairRule rule, int k) : text_(text), rule_(rule), k_(k) {}

  // Call before scan() whenever the pair has changed.
  void set_pair(const MatePair& pair);

  void prefetch(const MatePair& pair, int mate, std::span<const Hit> hits) const;

  // Looks for the other mate in the window of each hit of `mate`, or of only `most_windows`.
  void scan(int mate, std::span<const Hit> hits, std::size_t most_windows, Tally<PairHit>& tally);

  static void sort_for_join(std::span<Hit> hits);
  // Pairs sorted hits, stratum by stratum. A hit costs one binary search in each stratum of the
  // other mate, and beyond that only the pairs it is in.
  void join(std::span<const Hit> first, std::span<const Hit> second, Tally<PairHit>& tally) const;

 private:
  Window inside_contig(Window window, int mate, Hit hit) const;
  void join_strata(int mate, std::span<const Hit> hits, std::span<const Hit> others,
                   Tally<PairHit>& tally) const;

  TextView text_;
  PairRule rule_;
  int k_;
  const MatePair* pair_ = nullptr;
  MateLengths lengths_{};
  std::array<WindowScanner, 2> scanners_;     // by strand
  std::array<const Pattern*, 2> prepared_{};  // what each is ready for
  std::vector<Hit> found_;
};

}  // namespace kerrata
