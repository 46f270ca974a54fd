#include "stages/periodic/periodic.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "stages/query/pattern.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

using Positions = std::vector<std::uint64_t>;

PeriodicString repeat_of(std::string_view unit) {
  Pattern pattern;
  pattern.assign_read(unit);
  return {pattern.word(0), static_cast<unsigned>(unit.size())};
}

struct PeriodicIndex {
  PeriodicIndex(const std::vector<std::string>& contigs, unsigned min_length, unsigned max_period,
                unsigned mismatches, std::uint64_t memory = kLeastStageMemory, int threads = 2)
      : index(contigs) {
    index.build(kRunsStage, {{"runs.min_length", min_length},
                             {"runs.max_period", max_period},
                             {"runs.misperiods", mismatches + 1}});
    index.build(kPeriodicStage, {{"periodic.mismatches", mismatches}}, memory, threads);
  }

  // Visits the slots a few at a time.
  Positions find(PeriodicQuery query) {
    query.string = query.string.primitive();
    const PeriodicView view(index.stages());
    Positions found;
    examined = 0;
    for (PeriodicView::Entries left = view.stab(query, examined); left.count > 0;) {
      const WindowSlots slots = view.take_alike(query, left, examined);
      for (std::uint64_t at = 0; at < slots.size(); at += 37) {
        view.for_each_window(query, slots, at, std::min(at + 37, slots.size()),
                             [&](std::uint64_t position) { found.push_back(position); });
      }
    }
    std::sort(found.begin(), found.end());
    return found;
  }

  TestIndex index;
  std::uint64_t examined = 0;
};

Positions plain_find(const std::vector<std::string>& contigs, std::string_view unit,
                     const PeriodicQuery& query) {
  Positions found;
  std::uint64_t base = 0;
  for (const std::string& contig : contigs) {
    for (std::size_t start = 0; start + query.length <= contig.size(); ++start) {
      unsigned cost = 0;
      for (unsigned i = 0; i < query.length && cost <= query.budget; ++i) {
        const char letter = contig[start + i];
        const bool barred = letter == 'N' || (i >= query.piece_begin && i < query.piece_end);
        if (letter != unit[i % unit.size()]) cost += barred ? query.budget + 1 : 1;
      }
      if (cost <= query.budget) found.push_back(base + start);
    }
    base += contig.size();
  }
  return found;
}

std::vector<std::string> tandem_contigs(Random& random, const std::vector<std::string>& units) {
  std::vector<std::string> contigs(6);
  for (std::string& contig : contigs) {
    for (int i = 0; i < 8; ++i) {
      const std::string& unit = units[between(random, 0, units.size() - 1)];
      contig += with_changes(random, tandem_repeat(unit, between(random, 12, 250)),
                             between(random, 0, 10), i == 3 ? "ACGTN" : "ACGT");
    }
  }
  return contigs;
}

TEST(Periodic, FindsWhatAPlainScanFinds) {
  std::size_t total = 0;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const unsigned max_period = 1 + seed % kMaxPeriod;
    const unsigned min_length = 2 * max_period + between(random, 0, 10);
    const unsigned mismatches = seed == 0 ? kMaxMismatches : between(random, 0, 8);
    std::vector<std::string> units;
    for (int i = 0; i < 4; ++i)
      units.push_back(random_text(random, between(random, 1, max_period)));
    const std::vector<std::string> contigs = tandem_contigs(random, units);
    PeriodicIndex periodic(contigs, min_length, max_period, mismatches);
    for (int i = 0; i < 60; ++i) {
      std::string unit = units[i % units.size()];
      std::rotate(unit.begin(), unit.begin() + between(random, 0, unit.size() - 1), unit.end());
      PeriodicQuery query{repeat_of(unit), 0, 0, 0, 0};
      query.length = between(random, min_length, 120);
      query.budget = between(random, 0, mismatches);
      query.piece_begin = between(random, 0, query.length - min_length);
      query.piece_end = std::min<unsigned>(query.length, query.piece_begin + min_length + i % 9);
      const Positions expected = plain_find(contigs, unit, query);
      ASSERT_EQ(periodic.find(query), expected) << "query " << i;
      total += expected.size();
    }

    Plan plan = periodic.index.plan();
    plan.runs = periodic.index.stages()["runs"].facts<RunParameters>();
    std::uint64_t bytes = 0;
    for (const FileRecord& file : periodic.index.stages()["periodic"].record().files) {
      bytes += file.bytes;
    }
    EXPECT_GE(kPeriodicStage.estimate(plan, 0).bytes, bytes);
  }
  EXPECT_GT(total, 10000U);
}

// The inputs on which Lemma 6.8, taken literally, goes wrong.

TEST(PeriodicFaults, AWindowMayHaveMisperiodsOnTheRightOnly) {
  PeriodicIndex periodic({std::string(17, 'A') + "C"}, 8, 1, 1);
  EXPECT_EQ(periodic.find({repeat_of("A"), 18, 1, 0, 9}), Positions{0});
}

TEST(PeriodicFaults, AWindowInsideARunIsFiledUnderItsOwnPhase) {
  PeriodicIndex periodic({tandem_repeat("AC", 37)}, 17, 2, 1);
  EXPECT_EQ(periodic.find({repeat_of("AC"), 36, 1, 0, 18}), Positions{0});
  EXPECT_EQ(periodic.find({repeat_of("CA"), 36, 1, 0, 18}), Positions{1});
}

TEST(PeriodicFaults, AWindowEndsBeforeTheSentinel) {
  PeriodicIndex periodic({std::string(19, 'A')}, 8, 1, 1);
  EXPECT_EQ(periodic.find({repeat_of("A"), 18, 1, 0, 9}), (Positions{0, 1}));
}

TEST(PeriodicFaults, AStabbedIntervalMayHoldNoWindow) {
  PeriodicIndex periodic({tandem_repeat("AC", 36) + "C"}, 17, 2, 1);
  EXPECT_EQ(periodic.find({repeat_of("AC"), 36, 1, 0, 18}), Positions{0});
}

std::string decoys(Random& random, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) {
    text += tandem_repeat("AC", between(random, 40, 70)) + random_text(random, 10, "GT");
  }
  return text;
}

TEST(Periodic, RunsThatAreTooShortCostNextToNothing) {
  Random random(1);
  const std::string target = tandem_repeat("AC", 100);
  PeriodicIndex periodic({target, decoys(random, 20000)}, 25, 4, 3);
  EXPECT_EQ(periodic.find({repeat_of("AC"), 100, 3, 25, 50}), Positions{0});
  EXPECT_LE(periodic.examined, 18U);
  EXPECT_EQ(periodic.find({repeat_of("CA"), 100, 3, 25, 50}), Positions{});
  EXPECT_EQ(periodic.examined, 1U);
}

TEST(Periodic, NumbersTheWindowsOfARunThatIsLongerThanAnyPattern) {
  PeriodicIndex periodic({std::string(1'100'000, 'A') + "C" + std::string(120, 'A')}, 25, 4, 0);
  EXPECT_EQ(periodic.find({repeat_of("A"), 100, 0, 0, 30}).size(), 1'099'901U + 21);
}

TEST(Periodic, IsTheSameBytesForAnyMemoryAndThreads) {
  Random random(3);
  const std::vector<std::string> contigs{decoys(random, 2000)};
  const PeriodicIndex small(contigs, 25, 4, 3, 1 << 12, 1);
  const PeriodicIndex large(contigs, 25, 4, 3);
  for (std::size_t i = 0; i < 3; ++i) {
    EXPECT_EQ(small.index.stages()["periodic"].record().files[i].checksum,
              large.index.stages()["periodic"].record().files[i].checksum);
  }
}

TEST(Periodic, TakesATextWithNoRuns) {
  PeriodicIndex periodic({"ACGTTGCA"}, 8, 2, 2);
  EXPECT_EQ(periodic.find({repeat_of("AC"), 8, 2, 0, 8}), Positions{});
}

}  // namespace
}  // namespace kerrata::test
