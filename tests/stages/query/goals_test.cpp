// Every method, through the verifier and the selector, against a full scan.
#include <map>
#include <set>

#include "stages/query/pairs/pair_searcher.hpp"
#include "tests/stages/query/every_structure.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

constexpr int kMost = 3;
constexpr std::uint32_t kRunnersUp = 20;

class EveryMethod : public testing::TestWithParam<Way> {};
INSTANTIATE_TEST_SUITE_P(, EveryMethod, testing::ValuesIn(kWays), name_of_way);

Goal random_goal(Random& random, int most) {
  const auto limit = [&] {
    return random() % 2 == 0 ? kNoLimit : between(random, 1, random() % 2 == 0 ? 3 : 200);
  };
  return {.most = most,
          .best_only = random() % 2 == 0,
          .max_hits = limit(),
          .drop_above = random() % 2 == 0 ? kNoLimit : limit(),
          .runners_up = random() % 4 == 0 ? 0 : kRunnersUp};
}

// `all` are sorted by mismatches. What is chosen is some of them, in the same strata.
template <class Item>
void expect_goal_met(const Goal& goal, const std::vector<Item>& all, const Verdict& verdict,
                     const std::vector<Item>& chosen) {
  std::map<int, std::uint64_t> strata;
  for (const Item& item : all) ++strata[item.mismatches()];
  const int best = all.empty() ? 0 : all[0].mismatches();
  const std::uint64_t found = goal.best_only ? strata[best] : all.size();
  ASSERT_EQ(verdict.dropped, found > goal.drop_above);
  ASSERT_EQ(verdict.chosen, verdict.dropped ? 0 : std::min(found, goal.max_hits));
  ASSERT_EQ(chosen.size(), verdict.chosen);
  if (chosen.empty()) return;
  ASSERT_EQ(verdict.tied, strata[best] > 1);
  ASSERT_EQ(verdict.runners_up,
            std::min<std::uint64_t>(verdict.tied ? 0 : strata[best + 1], goal.runners_up));
  std::set<Item> left(all.begin(), all.end());
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    ASSERT_EQ(chosen[i].mismatches(), all[i].mismatches());
    ASSERT_EQ(left.erase(chosen[i]), 1U);
  }
}

TEST_P(EveryMethod, MeetsEachGoalAsItWouldAlone) {
  Random random(12);
  const std::vector<std::string> contigs = crowded_contigs(random);
  const std::string text = contigs[0] + contigs[1];
  const FullIndex index(contigs);
  Searcher searcher(index.stages(), GetParam().switches);
  std::vector<Task> tasks;
  std::vector<std::vector<Hit>> expected;
  for (int i = 0; i < 150; ++i) {
    const std::string read = with_changes(random, text.substr(random() % (text.size() - 60), 60),
                                          random() % 3, i % 10 == 0 ? "ACGTN" : "ACGT");
    const auto strands = static_cast<Strands>(std::min<std::size_t>(between(random, 1, 8), 3));
    tasks.push_back(read_task(read, random_goal(random, kMost), random(), strands));
    std::erase_if(expected.emplace_back(full_scan(contigs, read, kMost)),
                  [&](Hit hit) { return !wants(strands, hit.reverse()); });
  }
  const auto chosen = chosen_for(searcher, tasks);
  std::size_t served = 0;
  for (std::size_t i = 0; i < tasks.size() && !HasFailure(); ++i) {
    SCOPED_TRACE("task " + std::to_string(i));
    expect_goal_met(tasks[i].selector.goal(), expected[i], tasks[i].selector.verdict(), chosen[i]);
    EXPECT_EQ(chosen_for(searcher, tasks[i]), chosen[i]);
    served += std::min(tasks[i].structure, Structure::kAnchors) == GetParam().switches.structure;
  }
  EXPECT_GT(served, tasks.size() * 9 / 10);
}

std::vector<PairHit> plain_join(const std::vector<std::string>& contigs, const PairRule& rule,
                                const std::array<std::string, 2>& reads, int k) {
  const std::vector<Hit> seconds = full_scan(contigs, reads[1], k);
  std::vector<PairHit> pairs;
  for (const Hit first : full_scan(contigs, reads[0], k)) {
    for (const Hit second : seconds) {
      const auto one = static_cast<std::int64_t>(first.position());
      const auto two = static_cast<std::int64_t>(second.position());
      const std::int64_t outer =
          std::max(one + std::ssize(reads[0]), two + std::ssize(reads[1])) - std::min(one, two);
      if (first.reverse() != second.reverse() && (first.reverse() ? two <= one : one <= two) &&
          outer >= rule.min_insert && outer <= rule.max_insert &&
          (one < std::ssize(contigs[0])) == (two < std::ssize(contigs[0]))) {
        pairs.push_back({{first, second}});
      }
    }
  }
  std::ranges::sort(pairs, {}, &PairHit::mismatches);
  return pairs;
}

TEST_P(EveryMethod, MeetsEachGoalForPairs) {
  constexpr int kEach = 2;
  Random random(13);
  const std::vector<std::string> contigs = crowded_contigs(random);
  const std::string text = contigs[0] + contigs[1];
  const FullIndex index(contigs);
  Searcher searcher(index.stages(), GetParam().switches);
  for (const PairRule rule :
       {PairRule{.max_insert = 400}, PairRule{.min_insert = 100, .max_insert = 104},
        PairRule{.min_insert = 4800, .max_insert = 5000}, PairRule{.max_insert = 9000}}) {
    PairSearcher pairs(searcher, index.stages(), GetParam().switches, rule);
    for (int i = 0; i < 25 && !HasFailure(); ++i) {
      SCOPED_TRACE("insert " + std::to_string(rule.max_insert) + ", pair " + std::to_string(i));
      const std::size_t at = random() % (text.size() - 200);
      const std::array<std::string, 2> reads = {
          with_changes(random, text.substr(at, 45), random() % 2),
          reverse_complement_of(with_changes(random, text.substr(at + 60, 42), random() % 2))};
      std::array<Task, 2> mates = {read_task(reads[0], {.most = kEach}),
                                   read_task(reads[1], {.most = kEach})};
      PairTask pair;
      for (const int mate : {0, 1}) pair.mates[mate].task = &mates[mate];
      const Goal goal = random_goal(random, 2 * kEach);
      pair.selector.reset(goal, random());
      pairs.search(std::array{&pair});
      Verdict verdict;
      std::vector<PairHit> chosen;
      pairs.deliver(pair, [&](const Verdict& given, std::span<const AlignmentPair> some) {
        verdict = given;
        for (const auto& [one, two] : some) {
          chosen.push_back({{Hit(one.begin, one.reverse, one.differences),
                             Hit(two.begin, two.reverse, two.differences)}});
        }
      });
      expect_goal_met(goal, plain_join(contigs, rule, reads, kEach), verdict, chosen);
    }
  }
}

// Above the k of the runs' lists, these reads come to the suffix array.
TEST(RepeatMemo, GivesNearlyPeriodicReadsTheirHitsAtTheCostOfThose) {
  Random random(14);
  std::string text = with_changes(random, tandem_repeat("A", 400), 16) +
                     with_changes(random, tandem_repeat("TG", 400), 16);
  for (int run = 0; run < 400; ++run) {
    text += random_text(random, 40) + tandem_repeat(run % 2 ? "A" : "CA", between(random, 15, 50));
  }
  const AnchorIndex index({text}, {});
  Searcher searcher(index.stages(), {.structure = Structure::kSuffixArray});
  for (int i = 0; i < 40; ++i) {
    const std::string read =
        with_changes(random, tandem_repeat(i % 2 ? "A" : "CA", 100), i % 3, "ACGTN");
    Task task = read_task(read, {.most = 5});
    EXPECT_EQ(sorted(chosen_for(searcher, {&task, 1})[0]), full_scan({text}, read, 5)) << read;
    EXPECT_LT(task.examined, 400U) << read;
  }
}

TEST(Selector, ChoosesTheSameStrataWhetherOrNotItCanHoldThem) {
  Random random(23);
  for (const std::size_t count :
       {std::size_t{100}, 3 * Selector<Hit>::kHeldInBatch, 3 * Selector<Hit>::kHeldAlone}) {
    std::vector<Hit> all;
    while (all.size() < count) all.emplace_back(all.size(), false, 1 + all.size() * 3 / count);
    for (const Goal& goal :
         {Goal{.most = 3}, Goal{.most = 3, .best_only = true},
          Goal{.most = 3, .max_hits = count - 7}, Goal{.most = 3, .drop_above = count - 1}}) {
      Selector<Hit> selector;
      const auto search = [&] {
        for (std::size_t i = count; i-- > 0;) selector.add(all[i], {});
      };
      selector.reset(goal, random());
      search();
      Verdict verdict;
      std::vector<Hit> buffer;
      std::vector<bool> seen(count);
      std::size_t chosen = 0;
      std::size_t wrong = 0;
      selector.deliver(search, buffer, [&](const Verdict& given, std::span<const Hit> hits) {
        verdict = given;
        EXPECT_LE(hits.size(), 2 * Selector<Hit>::kHeldAlone);
        for (const Hit hit : hits) {
          wrong += seen[hit.position()] || hit.mismatches() != all[chosen++].mismatches();
          seen[hit.position()] = true;
        }
      });
      const std::size_t found = goal.best_only ? divide_up(count, 3) : count;
      EXPECT_EQ(verdict.dropped, goal.drop_above < count);
      EXPECT_EQ(chosen, verdict.dropped ? 0 : std::min(found, goal.max_hits));
      EXPECT_EQ(verdict.chosen, chosen);
      EXPECT_EQ(wrong, 0U);
    }
  }
}

TEST(Searcher, GivesAlignmentsWithTheirIntervalCigarAndScore) {
  const AnchorIndex index({"TTGACCGCATATCGGACTAAGC"}, {});
  Searcher searcher(index.stages());
  Task task = read_task("TAGTCCTATATGCG", {.most = 1});
  searcher.search(task);
  std::vector<Alignment> found;
  searcher.deliver(task,
                   [&](const Verdict&, auto some) { found.assign(some.begin(), some.end()); });
  ASSERT_EQ(found.size(), 1U);
  EXPECT_EQ(std::tie(found[0].begin, found[0].end, found[0].reverse), std::tuple(5U, 19U, true));
  EXPECT_EQ(std::tie(found[0].differences, found[0].score), std::tuple(1, 9));
  EXPECT_TRUE(found[0].cigar == Cigar(14));
}

}  // namespace
}  // namespace kerrata::test
