// Searches a periodic seed (Lemma 6.7): through each misperiod of the read that a hit may share
// with the text, and then among the nearly periodic windows (Lemma 6.8).
#pragma once

#include <deque>
#include <functional>

#include "stages/periodic/periodic.hpp"
#include "stages/query/anchors/routes.hpp"

namespace kerrata {

class PeriodicSearch {
 public:
  using SearchGroup = std::function<void(const AnchorRoute& route, std::uint64_t group)>;

  PeriodicSearch(const StageSet& stages, const AnchorView& anchors, AnchorRoutes& routes,
                 Verifier& verifier);

  // The longest period of a seed that can be searched at this k; 0 for none.
  unsigned max_period(int k) const { return k < misperiods_ ? max_period_ : 0; }

  void search(Lookup lookup, const Seed& seed, const SearchGroup& search_group);
  // Once the candidates so far are verified.
  void forget_seeds() { seeds_.clear(); }

 private:
  using Queries = std::array<PeriodicQuery, 2>;  // by strand

  bool few_runs(Task& task, const Queries& queries, std::uint64_t anchors) const;
  void offer_windows(const AnchorRoute& route, const Queries& queries);

  PeriodicView periodic_;
  const AnchorView& anchors_;
  AnchorRoutes& routes_;
  Verifier& verifier_;
  unsigned max_period_;
  int misperiods_;  // on each side of a run that are anchors
  std::deque<PeriodicSeed> seeds_;
};

}  // namespace kerrata
