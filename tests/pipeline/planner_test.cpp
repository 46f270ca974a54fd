#include "pipeline/build/planner.hpp"

#include <gtest/gtest.h>

#include <set>

#include "io/units.hpp"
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
  Names anchored{"runs", "sync", "suffix_array", "anchors", "periodic", "errata", "grid"};
  EXPECT_EQ(stages_of(plan_for(genome, 3, 100)), anchored);
  EXPECT_EQ(stages_of(plan_for(genome, 2, 22)), (Names{"suffix_array", "context"}));
  EXPECT_EQ(stages_of(plan_for(genome, 3, 100, 7 << 20)), Names{"suffix_array"});
  EXPECT_TRUE(stages_of(plan_for(genome, 3, 10'000)).contains("lce"));
  anchored.insert("context");
  EXPECT_EQ(stages_of(plan_for(genome, 3, 100, 1 << 30)), anchored);

  std::vector<std::string> guides(20'000);
  for (std::string& guide : guides) guide = random_text(random, 20);
  EXPECT_TRUE(stages_of(plan_for(TestIndex(guides), 2, 20)).contains("short"));

  const TestIndex protein({random_text(random, 50'000, "ACDEFGHIKLMNPQRSTVWY")},
                          Alphabet::kProtein);
  EXPECT_EQ(stages_of(plan_for(protein, 3, 100)), (Names{"suffix_array", "suffix_errata"}));
  EXPECT_LT(plan_for(protein, 3, 100, 2 << 20).suffix_errata.value().levels,
            plan_for(protein, 3, 100).suffix_errata.value().levels);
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
      for (std::uint64_t size = least; size < 20 * least; size += size / 2) {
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
