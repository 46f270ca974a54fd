// Searches with indels, against plain dynamic programming.
#include <deque>
#include <map>

#include "stages/query/pairs/pair_searcher.hpp"
#include "tests/stages/gaps/hard_contigs.hpp"
#include "tests/stages/query/every_structure.hpp"
#include "tests/support/edit_oracle.hpp"
#include "tests/support/vector_targets.hpp"

namespace kerrata::test {
namespace {

Task gapped_task(const std::string& read, const Goal& goal, int indels, std::uint64_t seed = 0) {
  Task task = read.find(kWildcard) == std::string::npos
                  ? read_task(read, goal, seed)
                  : pattern_task(Alphabet::kDna, pattern_of(Alphabet::kDna, read), goal.most,
                                 Strands::kBoth);
  task.k = goal.most;
  task.indels = indels;
  return task;
}

std::vector<Alignment> search(Searcher& searcher, Task task) {
  searcher.search(task);
  return alignments_for(searcher, task);
}

std::multiset<std::string> texts_of(const std::vector<Alignment>& alignments) {
  std::multiset<std::string> texts;
  for (const Alignment& one : alignments) texts.insert(text_of(one));
  return texts;
}

class Gaps : public testing::Test {
 protected:
  std::string sample(std::size_t length, std::size_t edits) {
    return strand_at_random(random, with_edits(random, piece_of(random, contigs, length), edits));
  }

  Random random{41};
  const std::vector<std::string> contigs = hard_contigs(random);
  const PlainReference reference{contigs};
  const FullIndex index{contigs};
};

TEST_F(Gaps, GiveEverySiteItsHitsHoweverTheyAreProbed) {
  std::deque<Searcher> others;
  for (const Way& way : kWays) others.emplace_back(index.stages(), way.switches);
  others.emplace_back(index.stages(), Switches{.scan = Use::kNever, .gap_pieces = 2});
  others.emplace_back(index.stages(), Switches{.scan = Use::kNever, .listed_diagonals = 3});
  Searcher searcher(index.stages());
  for (std::size_t i = 0; i < 150 && !HasFailure(); ++i) {
    const int k = static_cast<int>(between(random, 1, 5));
    const int indels = i % 3 == 0 ? static_cast<int>(between(random, 1, k)) : k;
    std::string read = sample(between(random, 3 * k + 5, 90), between(random, 0, k));
    if (i % 5 == 0)
      read[random() % read.size()] = read.find('N') == std::string::npos ? "N?"[i % 2] : 'N';
    SCOPED_TRACE(read + " at k = " + std::to_string(k) + ", indels " + std::to_string(indels));
    const Task task = gapped_task(read, {.most = k}, indels);
    const std::vector<Alignment> hits = search(searcher, task);
    reference.expect_all_sites({read, k, indels}, hits);
    for (std::size_t way = i % 3; way < others.size(); way += 3) {
      EXPECT_EQ(texts_of(search(others[way], task)), texts_of(hits)) << "way " << way;
    }
  }
}

TEST_F(Gaps, FillWideBandsAndMixedBatchesOnEveryProcessor) {
  std::vector<std::string> reads = {"AC", "GAT", contigs.back() + "AC"};
  std::vector<int> ks = {1, 2, 3};
  for (const int k : {7, 15, 16, 31, 32}) {
    reads.push_back(sample(7 * k, k));
    ks.push_back(k);
  }
  std::vector<std::multiset<std::string>> expected;
  on_each_vector_target([&] {
    Searcher searcher(index.stages());
    std::deque<Task> tasks;
    std::vector<Task*> batch;
    for (std::size_t i = 0; i < reads.size(); ++i) {
      batch.push_back(&tasks.emplace_back(gapped_task(reads[i], {.most = ks[i]}, ks[i])));
    }
    searcher.search(batch);
    for (std::size_t i = 0; i < reads.size(); ++i) {
      SCOPED_TRACE(reads[i]);
      const std::vector<Alignment> hits = alignments_for(searcher, tasks[i]);
      if (expected.size() == i) {
        reference.expect_all_sites({reads[i], ks[i], ks[i]}, hits);
        expected.push_back(texts_of(hits));
      }
      EXPECT_EQ(texts_of(hits), expected[i]);
    }
  });
}

// `all` and `chosen` are by stratum, as text.
void expect_chosen_from(const std::multimap<int, std::string>& all, const Goal& goal,
                        const Verdict& verdict, const std::multimap<int, std::string>& chosen) {
  const int best = all.empty() ? 0 : all.begin()->first;
  const std::size_t found = goal.best_only ? all.count(best) : all.size();
  ASSERT_EQ(verdict.dropped, found > goal.drop_above);
  ASSERT_EQ(chosen.size(), verdict.dropped ? 0 : std::min<std::size_t>(found, goal.max_hits));
  if (chosen.empty()) return;
  EXPECT_EQ(verdict.tied, all.count(best) > 1);
  EXPECT_EQ(verdict.runners_up,
            std::min<std::size_t>(verdict.tied ? 0 : all.count(best + 1), goal.runners_up));
  std::set<std::pair<int, std::string>> left(all.begin(), all.end());
  auto expected = all.begin();
  for (const auto& one : chosen) {
    ASSERT_EQ(one.first, expected++->first);
    ASSERT_EQ(left.erase(one), 1U) << one.second;
  }
}

const Goal kGoals[] = {{.runners_up = 9},
                       {.best_only = true, .runners_up = 9},
                       {.best_only = true, .max_hits = 1, .runners_up = 9},
                       {.max_hits = 3, .runners_up = 9},
                       {.drop_above = 4, .runners_up = 9}};

TEST_F(Gaps, MeetEachGoalWithTheSameHits) {
  constexpr int kMost = 4;
  Searcher searcher(index.stages());
  const auto by_stratum = [](const std::vector<Alignment>& hits) {
    std::multimap<int, std::string> all;
    for (const Alignment& one : hits) all.emplace(one.differences, text_of(one));
    return all;
  };
  for (int i = 0; i < 120 && !HasFailure(); ++i) {
    const std::string read =
        i == 0 ? std::string(24, 'A') : sample(between(random, 24, 70), random() % 4);
    SCOPED_TRACE(read);
    const auto all = by_stratum(search(searcher, gapped_task(read, {.most = kMost}, kMost)));
    for (Goal goal : kGoals) {
      goal.most = kMost;
      Task task = gapped_task(read, goal, kMost, random());
      searcher.search(task);
      const Verdict verdict = task.selector.verdict();
      expect_chosen_from(all, goal, verdict, by_stratum(alignments_for(searcher, task)));
    }
    // A gapless match as good as the best hit is a hit.
    for (const Hit plain : full_scan(contigs, read, all.empty() ? 0 : all.begin()->first)) {
      Alignment gapless;
      gapless.assign(plain, read.size());
      EXPECT_TRUE(std::ranges::any_of(
          all, [&](const auto& one) { return one.second == text_of(gapless); }));
    }
  }
}

TEST_F(Gaps, PairAsAJoinOfEachMatesHits) {
  Searcher searcher(index.stages());
  const TextView text = index.text();
  for (const PairRule rule :
       {PairRule{.max_insert = 200}, PairRule{.min_insert = 99, .max_insert = 101},
        PairRule{.max_insert = 6000, .overlap = Overlap::kDovetail}}) {
    PairSearcher pairs(searcher, index.stages(), {}, rule);
    for (int i = 0; i < 40 && !HasFailure(); ++i) {
      const std::string fragment = piece_of(random, contigs, 100);
      const std::array reads{
          with_edits(random, fragment.substr(0, 60), random() % 3),
          reverse_complement_of(with_edits(random, fragment.substr(60), random() % 3))};
      SCOPED_TRACE(reads[0] + " and " + reads[1]);
      std::array tasks{gapped_task(reads[0], {.most = 3}, 3),
                       gapped_task(reads[1], {.most = 2}, 2)};
      const auto text_of_pair = [](const Alignment& one, const Alignment& two) {
        return std::pair(one.differences + two.differences, text_of(one) + " " + text_of(two));
      };
      std::multimap<int, std::string> all;
      const std::vector<Alignment> seconds = search(searcher, tasks[1]);
      for (const Alignment& one : search(searcher, tasks[0])) {
        for (const Alignment& two : seconds) {
          const Alignment& left = one.reverse ? two : one;
          const Alignment& right = one.reverse ? one : two;
          const auto outer = static_cast<std::int64_t>(std::max(one.end, two.end) -
                                                       std::min(one.begin, two.begin));
          if (one.reverse != two.reverse && outer >= rule.min_insert && outer <= rule.max_insert &&
              (rule.overlap == Overlap::kDovetail ? left.begin < right.end
                                                  : left.begin <= right.begin) &&
              text.locate(one.begin).contig == text.locate(two.begin).contig) {
            all.insert(text_of_pair(one, two));
          }
        }
      }
      PairTask pair;
      for (const int mate : {0, 1}) pair.mates[mate].task = &tasks[mate];
      Goal goal = kGoals[i % std::size(kGoals)];
      goal.most = pair.most();
      pair.selector.reset(goal, random());
      pairs.search(std::array{&pair});
      std::multimap<int, std::string> chosen;
      Verdict verdict;
      pairs.deliver(pair, [&](const Verdict& given, std::span<const AlignmentPair> some) {
        verdict = given;
        for (const auto& [one, two] : some) chosen.insert(text_of_pair(one, two));
      });
      expect_chosen_from(all, goal, verdict, chosen);
    }
  }
}

}  // namespace
}  // namespace kerrata::test
