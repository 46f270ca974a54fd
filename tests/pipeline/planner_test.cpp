#include "pipeline/build/planner.hpp"

#include <gtest/gtest.h>

#include <set>

#include "io/units.hpp"
#include "tests/support/full_scan.hpp"
#include "tests/support/searches.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

using Names = std::set<std::string_view>;

Plan plan_for(const TestIndex& index, int k, std::uint64_t length, std::uint64_t size = 0) {
  return make_plan({k, length, size}, index.stages()["text"]);
}

Names stages_of(const Plan& plan) {
  Names names;
  for (const Stage* stage : plan.stages()) names.insert(stage->name);
  return names;
}

TEST(Planner, PicksStagesByReadLengthAlphabetAndRoom) {
  Random random(1);
  const TestIndex genome({random_text(random, 2'000'000)});
  const Names anchored{"runs",    "sync",     "suffix_array", "context",
                       "anchors", "periodic", "errata",       "grid"};
  EXPECT_EQ(stages_of(plan_for(genome, 3, 100)), anchored);
  EXPECT_EQ(stages_of(plan_for(genome, 3, 100, 7'000'000)), anchored);
  EXPECT_EQ(stages_of(plan_for(genome, 2, 22)), (Names{"suffix_array", "context"}));
  EXPECT_EQ(stages_of(plan_for(genome, 3, 100, 1 << 20)), Names{"suffix_array"});
  EXPECT_TRUE(stages_of(plan_for(genome, 3, 100, 2'500'000)).contains("anchors"));
  EXPECT_TRUE(stages_of(plan_for(genome, 3, 10'000)).contains("lce"));

  std::vector<std::string> guides(20'000);
  for (std::string& guide : guides) guide = random_text(random, 20);
  EXPECT_TRUE(stages_of(plan_for(TestIndex(guides), 2, 20)).contains("short"));

  const TestIndex protein({random_text(random, 50'000, "ACDEFGHIKLMNPQRSTVWY")},
                          Alphabet::kProtein);
  EXPECT_EQ(stages_of(plan_for(protein, 3, 100)), (Names{"suffix_array", "suffix_errata"}));
  EXPECT_LT(plan_for(protein, 3, 100, 2 << 20).suffix_errata.value().levels,
            plan_for(protein, 3, 100).suffix_errata.value().levels);
}

TEST(Planner, TakesThreeAndAHalfBytesABaseUnlessTold) {
  const std::string gap(20'000'000, 'N');
  EXPECT_EQ(plan_for(TestIndex({gap}), 3, 100).tuning.index_size, 70'000'000);
  EXPECT_EQ(plan_for(TestIndex({"ACGT"}), 3, 100).tuning.index_size, 64 << 20);
  EXPECT_EQ(plan_for(TestIndex({gap}, Alphabet::kBytes), 3, 100).tuning.index_size, 160'000'000);
}

// From 1.25 bytes a base, each size is mostly used, and every one finds every hit.
TEST(Planner, MakesAnExactIndexOfEachSizeOnTheDial) {
  Random random(4);
  const std::vector<std::string> contigs = {repetitive_text(random, 40'000) +
                                            random_text(random, 260'000)};
  std::vector<Task> tasks;
  std::vector<std::vector<Hit>> expected;
  for (const std::size_t length : {12, 22, 36, 100, 150}) {
    for (const int k : {0, 1, 3, 8}) {
      const std::string read =
          with_changes(random, contigs[0].substr(random() % 60'000, length), k);
      tasks.push_back(read_task(read, {.most = std::min<int>(k, length / 3)}));
      expected.push_back(full_scan(contigs, read, tasks.back().selector.goal().most));
    }
  }
  std::set<unsigned> samplings;
  for (const double bytes_a_base : {0.5, 1.25, 1.75, 2.5, 3.5, 5.0, 10.0}) {
    SCOPED_TRACE(bytes_a_base);
    TestIndex index(contigs);
    const auto size = static_cast<std::uint64_t>(bytes_a_base * contigs[0].size());
    const Plan plan = plan_for(index, 3, 100, size);
    for (const Stage* stage : plan.stages()) index.build(*stage, plan.named());
    EXPECT_LE(index.stages().bytes(), size);
    EXPECT_GT(index.stages().bytes(), 0.75 * size);
    samplings.insert(plan.suffix_array->sampling);
    Searcher searcher(index.stages());
    const auto chosen = chosen_for(searcher, tasks);
    for (std::size_t i = 0; i < tasks.size(); ++i) ASSERT_EQ(sorted(chosen[i]), expected[i]) << i;
  }
  EXPECT_GE(samplings.size(), 5);
}

TEST(Planner, FitsASpanIntoEveryPieceOfTheTunedRead) {
  Random random(2);
  const TestIndex index({random_text(random, 1000)});
  for (int k = 0; k <= 8; ++k) {
    for (std::uint64_t piece = 13; piece <= 60; piece += 3) {
      const Plan plan = plan_for(index, k, piece * (k + 1));
      EXPECT_LE(plan.sync.value().span(), piece);
    }
  }
}

TEST(Planner, NamesTheLeastSizeAndNeverPassesTheSizeGiven) {
  Random random(3);
  const std::string text = repetitive_text(random, 60'000);
  for (const Alphabet alphabet : {Alphabet::kDna, Alphabet::kBytes}) {
    std::uint64_t least = 0;
    try {
      plan_for(TestIndex({text}, alphabet), 3, 100, 1000);
      FAIL() << "1000 bytes were accepted";
    } catch (const Error& error) {
      const std::string message = error.what();
      const std::size_t begin = message.find("--index-size ") + 13;
      least = parse_size(message.substr(begin, message.find(' ', begin) - begin));
    }
    for (const std::uint64_t length : {20, 100}) {
      for (std::uint64_t size = least; size < 60 * least; size += size / 2) {
        TestIndex index({text}, alphabet);
        const Plan plan = plan_for(index, 3, length, size);
        for (const Stage* stage : plan.stages()) index.build(*stage, plan.named());
        EXPECT_LE(index.stages().bytes(), size) << "reads of " << length;
        EXPECT_GE(plan.explain().size(), 2);
      }
    }
  }
}

}  // namespace
}  // namespace kerrata::test
