#include "stages/runs/runs.hpp"

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "stages/query/pattern.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

// Begin, end, period, segment, the count of left misperiods, and then all misperiods.
using Numbers = std::vector<std::uint64_t>;

unsigned plain_period(std::string_view text) {
  unsigned period = 1;
  while (period < text.size() && text.substr(period) != text.substr(0, text.size() - period)) {
    ++period;
  }
  return period;
}

void add_plain_runs(std::string_view segment, std::size_t base, unsigned min_length,
                    unsigned max_period, unsigned misperiods, std::vector<Numbers>& runs) {
  for (std::size_t begin = 0; begin + min_length <= segment.size(); ++begin) {
    const unsigned period = plain_period(segment.substr(begin, min_length));
    if (period > max_period) continue;
    if (begin > 0 && segment[begin - 1] == segment[begin - 1 + period]) continue;
    const auto differs = [&](std::size_t at) {
      return segment[at] != segment[begin + (at + begin * period - begin) % period];
    };
    std::size_t end = begin;
    while (end < segment.size() && !differs(end)) ++end;
    Numbers run{base + begin, base + end, period, base, base + segment.size(), 0};
    for (std::size_t at = begin; at-- > 0 && run[5] < misperiods;) {
      if (!differs(at)) continue;
      run.push_back(base + at);
      ++run[5];
    }
    for (std::size_t at = end; at < segment.size() && run.size() < 6 + run[5] + misperiods; ++at) {
      if (differs(at)) run.push_back(base + at);
    }
    runs.push_back(run);
  }
}

std::vector<Numbers> plain_runs(const std::vector<std::string>& contigs, unsigned min_length,
                                unsigned max_period, unsigned misperiods) {
  std::vector<Numbers> runs;
  std::size_t base = 0;
  for (const std::string_view contig : contigs) {
    for (std::size_t begin = 0; begin < contig.size();) {
      const std::size_t end = std::min(contig.find('N', begin), contig.size());
      add_plain_runs(contig.substr(begin, end - begin), base + begin, min_length, max_period,
                     misperiods, runs);
      begin = end + 1;
    }
    base += contig.size();
  }
  return runs;
}

std::vector<Numbers> stored_runs(const TestIndex& index) {
  std::vector<Numbers> runs;
  const TextView text = index.text();
  for_each_run(index.stages()["runs"], [&](const kerrata::Run& run) {
    Numbers& numbers = runs.emplace_back(Numbers{run.begin, run.end, run.period, run.segment.begin,
                                                 run.segment.end, run.left.count});
    for (const std::uint64_t position : run.left.all()) numbers.push_back(position);
    for (const std::uint64_t position : run.right.all()) numbers.push_back(position);
    EXPECT_EQ(run.extension.letter(run.begin), text.letter(run.begin));
    EXPECT_EQ(run.extension.letter(run.end - 1), text.letter(run.end - 1));
  });
  return runs;
}

std::vector<std::string> mixed_contigs(Random& random) {
  std::string tandems;
  while (tandems.size() < 40000) {
    const std::string unit = random_text(random, between(random, 1, 9));
    tandems += with_changes(random, tandem_repeat(unit, between(random, 5, 400)),
                            between(random, 0, 4), "ACGTN");
  }
  return {tandems,
          "A",
          std::string(40000, 'A'),
          std::string(20000, 'N') + tandem_repeat("AC", 50),
          tandem_repeat("AC", 50),
          random_text(random, 3000, "AT"),
          fibonacci_word(1000),
          tandem_repeat("ACG", 34000)};
}

TEST(Runs, EqualThoseOfAPlainScan) {
  const unsigned settings[][3] = {{2, 1, 1},  {4, 2, 33}, {9, 1, 2},    {8, 4, 3},
                                  {25, 4, 4}, {16, 8, 9}, {128, 8, 33}, {12, 0, 4}};
  std::uint64_t seed = 0;
  for (const auto& [min_length, max_period, misperiods] : settings) {
    SCOPED_TRACE("seed " + std::to_string(++seed));
    Random random(seed);
    const std::vector<std::string> contigs = mixed_contigs(random);
    TestIndex index(contigs);
    const StageReader& stage =
        index.build(kRunsStage, RunParameters{min_length, max_period, misperiods});
    const std::vector<Numbers> expected = plain_runs(contigs, min_length, max_period, misperiods);
    ASSERT_EQ(stored_runs(index), expected);

    Plan plan = index.plan();
    plan.runs->count_runs(index.text(), 2);
    EXPECT_EQ(plan.runs->count, expected.size());
    EXPECT_EQ(plan.runs->period_sum, stage.facts<RunParameters>().period_sum);
    EXPECT_GE(kRunsStage.estimate(plan, 0).bytes, stage.record().files[0].bytes);
  }
}

TEST(Runs, AreTheSameBytesForAnyMemoryAndThreads) {
  Random random(1);
  const std::vector<std::string> contigs = mixed_contigs(random);
  TestIndex small(contigs);
  TestIndex large(contigs);
  EXPECT_EQ(
      small.build(kRunsStage, RunParameters{10, 4, 4}, 1, 1).record().files[0].checksum,
      large.build(kRunsStage, RunParameters{10, 4, 4}, 1 << 30, 3).record().files[0].checksum);
}

TEST(Runs, RefuseAPeriodAboveHalfTheLength) {
  TestIndex index({"ACGTACGT"});
  EXPECT_THROW(index.build(kRunsStage, RunParameters{7, 4, 1}), Error);
}

TEST(Periodicity, WorksOnAPattern) {
  Pattern pattern;
  pattern.assign_read("TTAGCA" + tandem_repeat("GCA", 70) + "GAGCAGT");
  EXPECT_EQ(smallest_period(pattern.words(), 2, 76, 8), 3U);
  EXPECT_EQ(smallest_period(pattern.words(), 1, 76, 8), 0U);

  const auto extension = PeriodicString::through(pattern.words(), 10, 3);
  EXPECT_EQ(extension.unit(2), 0b00'10'01U);  // AGC
  EXPECT_EQ(PeriodicString(extension.word(0), 6).primitive(), extension);

  std::vector<std::uint32_t> found(4);
  found.resize(left_misperiods(pattern.words(), extension, 0, 40, 4, found.data()));
  EXPECT_EQ(found, (std::vector<std::uint32_t>{1, 0}));
  found.resize(right_misperiods(pattern.words(), extension, 40, pattern.size(), 2, found.data()));
  EXPECT_EQ(found, (std::vector<std::uint32_t>{76, 82}));
}

}  // namespace
}  // namespace kerrata::test
