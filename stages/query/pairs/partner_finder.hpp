// Pairs a hit of one mate with the other mate's hits in its window, and hands them to the selector.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "stages/query/pairs/pair_task.hpp"
#include "stages/query/pairs/window_scanner.hpp"

namespace kerrata {

// A hit stands for a fixed number of slots, which its partners fill from the first. One slot has
// the hit's own lot, and each other a fresh one on top. So pairs can be drawn by drawing hits, and
// a hit with many partners gives each as good a chance as one with few.
struct SlotLots {
  float least = 0;
  std::uint64_t slot_of_least = kNoLimit;
};

class PartnerFinder {
 public:
  PartnerFinder(const StageSet& stages, const Switches& switches, PairRule rule);

  const PairRule& rule() const { return rule_; }
  void prefetch(const PairTask& pair, int mate, Hit hit) const;

  // Call it before the others, whenever the pair has changed.
  void turn_to(PairTask& pair);
  // Scans the text for the partners of `fewest` to `most` mismatches, through the other's task.
  void scan(int mate, Hit hit, int fewest, int most, SlotLots lots = {});
  // Appends the partners, of any stratum, of something other than a whole hit.
  void list(int mate, Extent own, std::vector<Hit>& partners);
  // Takes the partners from sorted hits, all of one stratum and the right strand.
  void look_up(int mate, Hit hit, std::span<const Hit> others, SlotLots lots);

 private:
  Window window_beside(const PairTask& pair, int mate, Extent own) const;
  Window inside_contig(Window window, int mate, Extent own) const;
  void scan_part(int mate, Extent own, Window part, int fewest, int most,
                 std::vector<Hit>& partners);
  void add(int mate, Hit hit, Hit partner, SlotLots lots, std::uint64_t slot);
  std::uint32_t penalty_of(const PairHit& both) const;

  TextView text_;
  PairRule rule_;
  Verifier verifier_;  // its own, as hits may come from a search that is under way
  std::array<WindowScanner, 2> scanners_;  // by strand
  PairTask* pair_ = nullptr;
  std::vector<Hit> found_;
};

}  // namespace kerrata
