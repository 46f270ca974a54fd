// Finds the proper pairs of two mates of which one, or both, align only in part.
#pragma once

#include <array>
#include <vector>

#include "stages/query/pairs/partner_finder.hpp"
#include "stages/query/searcher.hpp"
#include "stages/query/selection/score_selector.hpp"

namespace kerrata {

class PartPairer {
 public:
  // By mate. A mate with no parts stands for its whole hits.
  using Parts = std::array<std::vector<Alignment>, 2>;

  PartPairer(Searcher& searcher, const StageSet& stages, const Switches& switches, PairRule rule)
      : searcher_(searcher), text_(stages["text"]), partners_(stages, switches, rule) {}

  // Passes on the pairs that the goal of the pair's selector chooses by their total score. Returns
  // false, having passed on nothing, if there is no pair. It reorders the parts.
  bool deliver(PairTask& pair, Parts& parts, const AlignmentConsumer<AlignmentPair>& consumer);

 private:
  void join_with_whole(PairTask& pair, int mate, std::span<const Alignment> parts);
  void join_parts(Parts& parts);
  bool may_matter(int score) const { return score >= least_; }
  void add(int mate, const Alignment& own, const Alignment& other);

  Searcher& searcher_;
  TextView text_;
  PartnerFinder partners_;
  ScoreSelector selector_;
  Goal goal_;
  int least_ = 0;  // score of a pair that may matter
  std::vector<Hit> hits_;
  std::vector<AlignmentPair> pairs_;
  std::vector<int> scores_;
  std::vector<AlignmentPair> chosen_{16};
};

}  // namespace kerrata
