// Finds the pairs of two mates that both lie in large repeats.
//
// The pair's strata are taken in turn. Each is the sum of a few joins: of one mate's hits of one
// stratum and strand with the other's. A join starts from the rarer side, and is free if that is
// empty. If few pairs are wanted, it draws hits in the order of their lots, and stops when no more
// can win.
#pragma once

#include <cstdint>
#include <vector>

#include "stages/query/pairs/partner_finder.hpp"
#include "stages/query/searcher.hpp"

namespace kerrata {

class CrowdJoiner {
 public:
  CrowdJoiner(Searcher& searcher, PartnerFinder& partners)
      : searcher_(searcher), partners_(partners) {}

  // Adds the pairs in which neither mate's hit is paired yet.
  void join(PairTask& pair);

 private:
  using Drawn = Selector<Hit>::Entry;

  // One mate's hits of one stratum on one strand.
  struct Crowd {
    int mate;
    int stratum;
    bool reverse;
    double size;  // an estimate unless it is listed; negative until it is known
    bool listed;
    std::vector<Hit> hits;  // sorted, if it is listed
  };

  // A join under way.
  struct Join {
    Crowd& own;
    Crowd& other;
    std::uint64_t slots;
    double reached = 0;        // every hit of a lower lot has been taken
    std::vector<Hit> taken{};  // sorted
    double bar = kAnyLot;      // for a hit's lot; refreshed now and then
    std::uint64_t windows = 0;
  };

  Crowd& crowd(int mate, int stratum, bool reverse);
  void start();
  bool is_seen(const Crowd& crowd) const;
  Task& search(const Crowd& crowd, std::uint64_t max_hits);
  double size_of(Crowd& crowd);
  void list(Crowd& crowd);

  void join(Crowd& first, Crowd& second);
  std::uint64_t most_partners(const Crowd& other) const;
  void list_if_cheaper(Crowd& other, double windows);
  bool draw(Join& join, std::uint64_t count);
  void take_the_rest(Join& join);
  bool take(Join& join, Drawn drawn);

  Searcher& searcher_;
  PartnerFinder& partners_;
  PairTask* pair_ = nullptr;
  std::uint64_t seeds_ = 0;  // used so far
  std::vector<Crowd> crowds_;
  std::vector<Drawn> drawn_;
};

}  // namespace kerrata
