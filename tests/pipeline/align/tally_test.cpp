#include "pipeline/align/tally.hpp"

#include <gtest/gtest.h>

#include "tests/support/full_scan.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

struct Collector {
  void write(std::span<const Hit> ranked, const Choice& choice) {
    if (choice.records == 0) return;
    hits = {ranked[choice.primary]};
    for (const Hit hit : ranked) {
      if (hits.size() < choice.records && hit != hits[0]) hits.push_back(hit);
    }
  }
  void write_primary(Hit hit, const Choice&) { hits = {hit}; }
  void write_secondaries(std::span<const Hit> more) {
    hits.insert(hits.end(), more.begin(), more.end());
  }

  std::vector<Hit> hits;
};

TEST(Tally, WritesTheSameWhetherOrNotItHoldsTheHits) {
  Random random(23);
  std::vector<Hit> hits;
  while (hits.size() < 30000) hits.emplace_back(hits.size(), false, between(random, 1, 3));
  const auto find = [&](Tally<Hit>& tally) {
    for (const Hit hit : hits) tally.add(hit);
  };
  const std::size_t best =
      std::count_if(hits.begin(), hits.end(), [](Hit hit) { return hit.mismatches() == 1; });
  const std::vector<std::pair<Reporting, std::size_t>> cases = {{{Report::kAll}, 30000},
                                                                {{Report::kAll, 15000}, 15000},
                                                                {{Report::kStrata}, best},
                                                                {{Report::kBest}, 1},
                                                                {{Report::kAll, 5, 29999}, 0}};
  for (const auto& [reporting, records] : cases) {
    const std::uint64_t seed = random();
    const auto written = [&, chosen = reporting](std::size_t most_held) {
      Tally<Hit> tally(most_held);
      tally.reset(chosen.goal(3, 2));
      find(tally);
      Collector collector;
      tally.write(chosen, seed, find, collector);
      return collector.hits;
    };
    EXPECT_EQ(written(100).size(), records);
    EXPECT_TRUE(written(100) == written(hits.size()));
  }
}

}  // namespace
}  // namespace kerrata::test
