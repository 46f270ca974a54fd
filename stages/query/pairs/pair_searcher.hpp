// Finds the proper pairs of batches of mates.
//
// Once the first mate's hits of up to x mismatches and the second's of up to y have had their
// windows scanned, every pair with a total of x + y + 1 is known. So the mates are searched in
// turn, a few strata at a time, until the selector has enough. Most pairs need one search and one
// window.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stages/query/pairs/crowd_joiner.hpp"

namespace kerrata {

// One for each thread.
class PairSearcher {
 public:
  PairSearcher(Searcher& searcher, const StageSet& stages, const Switches& switches, PairRule rule)
      : searcher_(searcher), partners_(stages, switches, rule), crowds_(searcher, partners_) {}

  void search(std::span<PairTask* const> pairs);
  // Passes on what a searched pair's selector chose, in bounded pieces.
  void deliver(PairTask& pair, const AlignmentConsumer<AlignmentPair>& consumer);

 private:
  struct Turn {
    PairTask* pair;
    int mate;
  };

  void start(PairTask& pair) const;
  std::optional<Turn> next_turn(PairTask& pair) const;
  void scan_windows(Turn turn);

  Searcher& searcher_;
  PartnerFinder partners_;
  CrowdJoiner crowds_;
  std::vector<Turn> turns_;
  std::vector<Task*> tasks_;
  std::vector<PairHit> chosen_;
  std::vector<AlignmentPair> alignments_{256};
};

}  // namespace kerrata
