#include "stages/query/anchors/periodic_search.hpp"

#include <algorithm>

#include "stages/costs.hpp"

namespace kerrata {

PeriodicSearch::PeriodicSearch(const StageSet& stages, const AnchorView& anchors,
                               AnchorRoutes& routes, Verifier& verifier)
    : periodic_(stages),
      anchors_(anchors),
      routes_(routes),
      verifier_(verifier),
      max_period_(stages["runs"].facts<RunParameters>().max_period),
      misperiods_(stages["anchors"].facts<AnchorFacts>().misperiods) {}

// A hit has at most k more misperiods than the read. If few runs allow even that, they alone are
// checked, in place of the anchors.
void PeriodicSearch::search(Lookup lookup, const Seed& seed, const SearchGroup& search_group) {
  Task& task = *lookup.task;
  task.used(Structure::kPeriodic);
  const unsigned k = task.most;
  const std::uint32_t length = task.length();
  const PeriodicSeed& read =
      seeds_.emplace_back(task.patterns[0], seed.begin, seed.end, k, max_period_);
  const auto windows_within = [&](unsigned budget) {
    const PeriodicString string = read.string.primitive();
    return Queries{
        {{string, length, budget, seed.begin, seed.end},
         {read_backward(string, length), length, budget, length - seed.end, length - seed.begin}}};
  };

  // The misperiods before the first shared one are mismatches.
  const unsigned shareable = std::min(read.count, k + 1);
  const auto group_of = [&](unsigned i) { return anchors_.layout().group(read.key(i)); };
  std::uint64_t anchors = 0;
  for (unsigned i = 0; i < shareable; ++i) anchors += anchors_.bucket(group_of(i)).size;
  task.examined += shareable;
  if (read.count <= k && few_runs(task, windows_within(k + read.count), anchors)) {
    return offer_windows({lookup}, windows_within(k + read.count));
  }

  lookup.skip = 0;
  for (std::uint8_t i = 0; i < shareable; ++i) {
    lookup.reverse = i >= read.on_right;
    lookup.offset = lookup.reverse ? length - 1 - read.misperiods[i] : read.misperiods[i];
    search_group({lookup, &read, i}, group_of(i));
  }
  if (read.count > k) return;
  offer_windows({lookup, &read, static_cast<std::uint8_t>(read.count)},
                windows_within(k - read.count));
}

bool PeriodicSearch::few_runs(Task& task, const Queries& queries, std::uint64_t anchors) const {
  constexpr std::uint64_t kMostRuns = 64;
  if (anchors < costs::kAnchorsARun || queries[0].budget > periodic_.mismatches()) return false;
  std::uint64_t runs = 0;
  for (const PeriodicQuery& query : queries) runs += periodic_.stab(query, task.examined).count;
  return runs <= std::min(anchors / costs::kAnchorsARun, kMostRuns);
}

void PeriodicSearch::offer_windows(const AnchorRoute& route, const Queries& queries) {
  Task& task = *route.lookup.task;
  const std::uint32_t index = routes_.add(route);
  for (const bool reverse : {false, true}) {
    if (!task.wants(reverse)) continue;
    const PeriodicQuery& query = queries[reverse];
    for (PeriodicView::Entries left = periodic_.stab(query, task.examined); left.count > 0;) {
      const WindowSlots slots = periodic_.take_alike(query, left, task.examined);
      verifier_.add_range(task, slots.size(), [=, this, &task](auto begin, auto end) {
        periodic_.for_each_window(query, slots, begin, end, [&](std::uint64_t position) {
          ++task.examined;
          verifier_.add(routes_[index].lookup.candidate(index, position, reverse));
        });
      });
    }
  }
}

}  // namespace kerrata
