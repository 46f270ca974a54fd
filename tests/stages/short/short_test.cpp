#include "stages/query/short_method.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "stages/short/layout.hpp"
#include "stages/short/short_view.hpp"
#include "stages/suffix_array/suffix_array.hpp"
#include "tests/support/full_scan.hpp"
#include "tests/support/searches.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

using Contigs = std::vector<std::string>;
const Switches kShortIndex{.structure = Structure::kShort};
const Switches kNeverDecline{.structure = Structure::kShort, .short_allowance = kNoLimit};

// With the suffix array, which takes what the short index does not.
struct ShortIndex : TestIndex {
  ShortIndex(const Contigs& contigs, ShortParameters parameters) : TestIndex(contigs) {
    parameters.suffixes = parameters.count_suffixes(text());
    build(kSuffixArrayStage, {{"suffix_array.directory_letters", 2}});
    build(kShortStage, parameters);
  }
};

std::uint64_t size_of(const StageReader& stage) {
  std::uint64_t bytes = 0;
  for (const FileRecord& file : stage.record().files) bytes += file.bytes;
  return bytes;
}

std::vector<Hit> forward_hits(const std::string& text, const ShortParameters& parameters,
                              std::string_view read, int k) {
  const ShortIndex index({text}, parameters);
  // A Searcher would give a read of k letters no hits.
  Verifier verifier(index.stages(), {});
  Task task = read_task(read, {.most = k}, 0, Strands::kForward);
  task.most = k;
  std::vector<Task*> declined;
  make_short_method(index.stages(), kNeverDecline, verifier)->search(std::array{&task}, declined);
  std::vector<Hit> hits;
  for (const auto& held : task.selector.held()) hits.push_back(held.item);
  return hits;
}

Contigs guides(Random& random, std::size_t count, std::size_t length) {
  Contigs contigs;
  while (contigs.size() < count) contigs.push_back(random_text(random, length));
  return contigs;
}

// Compares a batch of changed stretches of the text, at every k to `most`, with a full scan.
void check(Random& random, const Contigs& contigs, ShortParameters parameters,
           unsigned longest_read, int most) {
  const ShortIndex index(contigs, parameters);
  EXPECT_EQ(kShortStage.estimate(index.plan(), 0).bytes, size_of(index.stages()["short"]));

  std::vector<std::string> reads;
  std::vector<Task> tasks;
  for (int i = 0; i < 48; ++i) {
    const std::size_t length = between(random, parameters.shortest, longest_read);
    const std::string& contig = contigs[between(random, 0, contigs.size() - 1)];
    std::string read = contig.substr(between(random, 0, std::max(contig.size(), length) - length));
    read.resize(length, 'A');
    const int k = std::min<int>(i % (most + 1), length - 1);
    read = with_changes(random, read, between(random, k / 2, k), i % 8 == 0 ? "ACGTN" : "ACGT");
    reads.push_back(i % 5 < 2 ? reverse_complement_of(read) : read);
    tasks.push_back(read_task(reads.back(), {.most = k}));
  }
  Searcher searcher(index.stages(), kNeverDecline);
  const auto chosen = chosen_for(searcher, tasks);
  EXPECT_EQ(searcher.counts().served_by(Structure::kSuffixArray), 0U);
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    const int k = tasks[i].selector.goal().most;
    ASSERT_EQ(sorted(chosen[i]), full_scan(contigs, reads[i], k)) << reads[i] << " with k = " << k;
  }
}

TEST(Short, FindsEachHitOnceWithAnyParameters) {
  const unsigned longest_for[] = {32, 32, 10, 6, 5};
  for (std::uint64_t seed = 0; seed < 60 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    ShortParameters parameters;
    parameters.changes = seed % 5;
    parameters.longest = seed < 5 ? longest_for[seed]
                                  : between(random, std::max<std::size_t>(parameters.changes, 1),
                                            longest_for[parameters.changes]);
    parameters.pieces = seed % 3 == 2 ? between(random, 2, 3) : 1;
    parameters.shortest = parameters.pieces == 1
                              ? between(random, 1, parameters.longest + 1)
                              : parameters.pieces * parameters.longest + between(random, 0, 2);
    parameters.group = seed % 4 == 3 ? between(random, 2, 12) : 1;
    parameters.sampling = seed % 2 == 1 ? between(random, 2, 20) : 1;
    const Contigs contigs{repetitive_text(random, 150),
                          "AC",
                          with_changes(random, tandem_repeat("AC", 120), 4, "ACGTN"),
                          random_text(random, parameters.shortest),
                          random_text(random, 100, "AT"),
                          std::string(70, 'T')};
    check(random, contigs, parameters, std::max(parameters.shortest, parameters.longest) + 4, 5);
  }
}

TEST(Short, FindsTheHitsOfAGuideLibrary) {
  Random random(1);
  Contigs contigs = guides(random, 300, 20);
  for (int i = 0; i < 100; ++i) contigs.push_back(with_changes(random, contigs[i % 20], i % 4));
  check(random, contigs, {.changes = 1, .longest = 20, .shortest = 12}, 21, 4);
  check(random, contigs, {.changes = 1, .longest = 20, .shortest = 20, .sampling = 8}, 20, 3);
  check(random, contigs, {.changes = 2, .longest = 10, .shortest = 20, .pieces = 2}, 20, 5);
}

TEST(Short, TakesATextWithNoSuffixLongEnough) {
  EXPECT_TRUE(
      forward_hits("ACGT", {.changes = 2, .longest = 8, .shortest = 6, .sampling = 4}, "ACGTAA", 3)
          .empty());
}

// The inputs on which Section 4, taken literally, goes wrong.

TEST(ShortFaults, EveryPivotIsSearched) {
  const ShortParameters parameters{.changes = 1, .longest = 2};
  EXPECT_EQ(forward_hits("AC", parameters, "AC", 2), std::vector{Hit(0, false, 0)});
  EXPECT_EQ(forward_hits("AC", parameters, "GC", 2), std::vector{Hit(0, false, 1)});
  EXPECT_EQ(forward_hits("AC", parameters, "AG", 2), std::vector{Hit(0, false, 1)});
}

TEST(ShortFaults, NoChangesOnTheTextsSideStillFindsOneMismatch) {
  EXPECT_EQ(forward_hits("G", {.changes = 0}, "A", 1), std::vector{Hit(0, false, 1)});
}

TEST(ShortFaults, TerminalsBetweenSamplesAreFound) {
  const ShortParameters parameters{.changes = 1, .longest = 2, .sampling = 3};
  EXPECT_EQ(forward_hits("AAC", parameters, "AC", 1),
            (std::vector{Hit(1, false, 0), Hit(0, false, 1)}));

  TestIndex index({"AAC"});
  index.build(kShortStage, parameters);
  const ShortView view(index.stages());
  for (std::size_t list = 1; list < view.lists.size(); ++list) {
    const TerminalRange all{0, view.layout.lists[list].size};
    std::uint64_t examined = 0;
    std::uint64_t covered = 0;
    for (std::uint64_t key = 0; key < 16; ++key) {
      covered += view.lists[list].narrow(all, key << 60, 2, examined).size();
    }
    EXPECT_EQ(covered, all.size());
  }
}

TEST(Short, SamplingKeepsEveryTerminalInLessSpace) {
  Random random(2);
  const Contigs contigs{repetitive_text(random, 300)};
  ShortParameters parameters{.changes = 2, .longest = 8, .shortest = 8};
  TestIndex full(contigs);
  full.build(kShortStage, parameters);
  parameters.sampling = 16;
  TestIndex sampled(contigs);
  sampled.build(kShortStage, parameters);
  EXPECT_LT(size_of(sampled.stages()["short"]), size_of(full.stages()["short"]) * 2 / 3);

  const ShortView expected(full.stages());
  const ShortView actual(sampled.stages());
  for (std::size_t list = 0; list < expected.lists.size(); ++list) {
    for (std::uint64_t index = 0; index < expected.layout.lists[list].size; ++index) {
      ASSERT_EQ(actual.lists[list].terminal(index), expected.lists[list].terminal(index));
    }
  }
}

TEST(Short, IsTheSameBytesForAnyMemoryAndThreads) {
  Random random(3);
  const Contigs contigs{repetitive_text(random, 500)};
  const auto plan = ShortParameters{.changes = 2, .longest = 6, .group = 6, .sampling = 4};
  TestIndex small(contigs);
  TestIndex large(contigs);
  const StageRecord& one = small.build(kShortStage, plan, 1 << 12, 1).record();
  const StageRecord& other = large.build(kShortStage, plan).record();
  ASSERT_EQ(one.files.size(), 4U);
  for (std::size_t i = 0; i < 4; ++i) EXPECT_EQ(one.files[i].checksum, other.files[i].checksum);
}

TEST(Short, RefusesParametersThatMakeNoIndex) {
  for (const ShortParameters parameters : {ShortParameters{.longest = 33},
                                           {.changes = 20, .longest = 32},
                                           {.longest = 8, .shortest = 15, .pieces = 2},
                                           {.sampling = 0}}) {
    TestIndex index({"ACGT"});
    EXPECT_THROW(index.build(kShortStage, parameters), Error);
  }
}

std::optional<ShortParameters> proposal(const TestIndex& index, int k, std::uint64_t length,
                                        std::uint64_t allowance) {
  Plan plan = index.plan();
  plan.tuning = {k, length};
  return ShortParameters::propose(plan, index.text(), allowance);
}

TEST(ShortProposal, FitsItsAllowanceAndUsesIt) {
  Random random(4);
  const Contigs contigs = guides(random, 2000, 20);
  for (const std::uint64_t allowance : {1 << 17, 1 << 24}) {
    TestIndex index(contigs);
    const auto plan = proposal(index, 3, 20, allowance);
    ASSERT_TRUE(plan);
    EXPECT_EQ(plan->changes > 0, allowance == 1 << 24);
    EXPECT_LE(size_of(index.build(kShortStage, *plan)), allowance);
    EXPECT_EQ(kShortStage.estimate(index.plan(), 0).bytes, size_of(index.stages()["short"]));
  }
}

TEST(ShortProposal, IsMadeOnlyWhereItHelps) {
  Random random(5);
  const TestIndex library(guides(random, 2000, 20));
  EXPECT_FALSE(proposal(library, 2, 20, 1000));
  EXPECT_EQ(proposal(library, 2, 100, 1 << 24).value().shortest, 20U);
  EXPECT_FALSE(proposal(TestIndex({random_text(random, 50000)}), 3, 100, 1 << 26));
  EXPECT_FALSE(proposal(TestIndex({"MKVLA"}, Alphabet::kProtein), 1, 4, 1 << 26));
}

TEST(Short, LeavesLargeRepeatsShorterPatternsAndOpenLettersToTheSuffixArray) {
  const ShortIndex index({"ACGGTCAT", "ACGGTCAA", std::string(5000, 'A')},
                         {.changes = 1, .longest = 8, .shortest = 8});
  Searcher searcher(index.stages(), kShortIndex);
  std::vector<Task> tasks = {
      read_task("ACGGTCAT", {.most = 1}), read_task("AAAAAAAA", {}), read_task("ACGGTCA", {}),
      pattern_task(Alphabet::kDna, pattern_of(Alphabet::kDna, "ACG?TCAT"), 0, Strands::kBoth)};
  const auto chosen = chosen_for(searcher, tasks);
  const std::size_t hits[] = {2, 4993, 2, 1};
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    EXPECT_EQ(tasks[i].structure, i == 0 ? Structure::kShort : Structure::kSuffixArray) << i;
    EXPECT_EQ(chosen[i].size(), hits[i]) << i;
  }
}

}  // namespace
}  // namespace kerrata::test
