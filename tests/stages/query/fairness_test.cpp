// Whatever structure finds them, tied hits and tied pairs are all equally likely to be primary.
#include <cmath>
#include <map>

#include "stages/query/pairs/pair_searcher.hpp"
#include "tests/stages/query/every_structure.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

constexpr int kMost = 2;
constexpr Goal kBest{.most = kMost, .best_only = true, .max_hits = 1, .runners_up = 8};
constexpr int kDrawsATie = 12;

class Fairness : public testing::TestWithParam<Way> {};
INSTANTIATE_TEST_SUITE_P(, Fairness, testing::ValuesIn(kWays), name_of_way);

// Chi-squared over the ties, and the share of the first `family` of them: each within 5 deviations.
template <class Item>
void expect_even(const std::vector<Item>& ties, std::size_t family, const auto& draw) {
  std::map<Item, int> wins;
  const double draws = kDrawsATie * ties.size();
  for (std::uint64_t seed = 0; seed < kDrawsATie * ties.size(); ++seed) ++wins[draw(seed)];
  double chi_squared = 0;
  double of_family = 0;
  for (std::size_t i = 0; i < ties.size(); ++i) {
    chi_squared += std::pow(wins[ties[i]] - kDrawsATie, 2) / kDrawsATie;
    of_family += i < family ? wins[ties[i]] : 0;
  }
  ASSERT_EQ(wins.size(), ties.size());
  const double share = static_cast<double>(family) / ties.size();
  EXPECT_LT(chi_squared, ties.size() + 5 * std::sqrt(2.0 * ties.size()));
  EXPECT_NEAR(of_family, share * draws, 5 * std::sqrt(draws * share * (1 - share)));
}

std::vector<Hit> best_hits(const std::string& text, const std::string& read) {
  std::vector<Hit> hits = full_scan({text}, read, kMost);
  std::erase_if(hits,
                [best = hits.at(0)](Hit hit) { return hit.mismatches() > best.mismatches(); });
  return hits;
}

// A small family and a large one on both strands, which differ from `unit` at opposite ends.
std::string two_families(Random& random, const std::string& unit, int small, int large) {
  std::string text;
  for (int copy = 0; copy < small + large; ++copy) {
    std::string one = unit;
    char& letter = one[copy < small ? 5 : unit.size() - 6];
    letter = letter == 'A' ? 'C' : 'A';
    text += random_text(random, 120) + (copy % 3 == 1 ? reverse_complement_of(one) : one);
  }
  return text;
}

void expect_even_reads(const Way& way, const std::string& text, const std::string& read,
                       std::size_t family) {
  const FullIndex index({text});
  Searcher searcher(index.stages(), way.switches);
  expect_even(best_hits(text, read), family, [&](std::uint64_t seed) {
    return chosen_for(searcher, read_task(read, kBest, seed)).at(0);
  });
}

// The mates are the ends of `fragment`.
void expect_even_pairs(const Way& way, const std::string& text, const std::string& fragment,
                       const PairRule& rule, std::size_t family) {
  const std::array reads{fragment.substr(0, 50),
                         reverse_complement_of(fragment.substr(fragment.size() - 50))};
  std::array tasks{read_task(reads[0], kBest), read_task(reads[1], kBest)};
  PairTask pair;
  for (const int mate : {0, 1}) pair.mates[mate].task = &tasks[mate];
  std::map<int, std::vector<PairHit>> strata;
  const std::vector<Hit> seconds = full_scan({text}, reads[1], kMost);
  for (const Hit one : full_scan({text}, reads[0], kMost)) {
    for (const Hit two : seconds) {
      if (one.reverse() == two.reverse() ||
          !rule.admits(0, pair.mates[0].extent(one), pair.mates[1].extent(two))) {
        continue;
      }
      strata[one.mismatches() + two.mismatches()].push_back({{one, two}});
    }
  }
  std::vector<PairHit>& ties = strata.begin()->second;
  std::ranges::sort(ties, {}, [](PairHit both) { return both.mates[0].position(); });

  const FullIndex index({text});
  Searcher searcher(index.stages(), way.switches);
  PairSearcher pairs(searcher, index.stages(), way.switches, rule);
  expect_even(ties, family, [&](std::uint64_t seed) {
    Goal goal = kBest;
    goal.most = pair.most();
    pair.selector.reset(goal, seed);
    pairs.search(std::array{&pair});
    return pair.selector.chosen()[0].item;
  });
}

TEST_P(Fairness, HoldsAmongFamiliesOfCopies) {
  Random random(31);
  const std::string unit = random_text(random, 110);
  for (const int large : {8, 150}) {
    const std::string text = two_families(random, unit, 8, large);
    expect_even_reads(GetParam(), text, unit, 8);
    expect_even_pairs(GetParam(), text, unit, {.max_insert = 200}, 8);
  }
}

TEST_P(Fairness, HoldsAmongRunsOfUnequalLength) {
  Random random(32);
  const std::string text = random_text(random, 200) + "GG" + tandem_repeat("CA", 80) + "GG" +
                           random_text(random, 200) + "GG" + tandem_repeat("CA", 400) + "GG";
  expect_even_reads(GetParam(), text, tandem_repeat("CA", 60), 11);
  expect_even_pairs(GetParam(), text, tandem_repeat("CA", 70), {.min_insert = 76, .max_insert = 78},
                    5);
}

}  // namespace
}  // namespace kerrata::test
