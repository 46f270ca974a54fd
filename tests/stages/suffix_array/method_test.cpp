#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "stages/context/context.hpp"
#include "stages/lce/lce.hpp"
#include "tests/stages/suffix_array/hard_texts.hpp"
#include "tests/support/full_scan.hpp"
#include "tests/support/searches.hpp"
#include "tests/support/test_index.hpp"

namespace kerrata::test {
namespace {

constexpr std::uint64_t kSeed = 7741;

// A changed stretch of the text, with some letters opened.
Task drawn_task(Random& random, const TextView& text, std::size_t length, int k,
                std::size_t opened) {
  const unsigned letters = alphabet_size(text.alphabet());
  const std::uint64_t from = between(random, 0, text.size() - std::min(length, text.size()));
  std::vector<std::uint8_t> codes;
  for (std::size_t i = 0; i < length; ++i) codes.push_back(text.letter((from + i) % text.size()));
  for (std::size_t i = between(random, 0, k); i > 0; --i)
    codes[random() % length] = random() % letters;
  std::map<std::uint32_t, std::uint32_t> sets;
  for (; opened > 0; --opened) {
    sets[random() % length] =
        letters == 4 && random() % 2 == 0 ? between(random, 1, 14) : OpenLetter::kAny;
  }
  std::vector<OpenLetter> open;
  for (const auto& set : sets) open.push_back({set.first, set.second});
  Task task;
  task.assign_pattern(text.alphabet(), codes, open,
                      static_cast<Strands>(std::min<std::size_t>(3, between(random, 1, 6))));
  task.selector.reset({.most = k}, 0);
  return task;
}

// The oracle for any alphabet and open letters.
std::vector<Hit> scan_letters(const TextView& text, const Task& task) {
  const int k = task.selector.goal().most;
  std::vector<Hit> hits;
  if (std::cmp_less_equal(task.length(), k)) return hits;
  for (const bool reverse : {false, true}) {
    const Pattern& pattern = task.patterns[reverse];
    for (std::uint64_t at = 0; task.wants(reverse) && at + pattern.size() <= text.size(); ++at) {
      int mismatches = 0;
      auto open = pattern.open_letters().begin();
      for (std::uint32_t i = 0; i < pattern.size() && mismatches <= k; ++i) {
        const bool is_open = open != pattern.open_letters().end() && open->offset == i;
        mismatches += is_open ? !(open++)->matches(text.letter(at + i))
                              : text.letter(at + i) != pattern.letter(i);
      }
      if (mismatches <= k && text.in_one_segment(at, pattern.size())) {
        hits.emplace_back(at, reverse, mismatches);
      }
    }
  }
  return sorted(hits);
}

class SampledArray : public testing::TestWithParam<unsigned> {};
INSTANTIATE_TEST_SUITE_P(OneIn, SampledArray, testing::Values(1, 2, 3, 7, 32),
                         testing::PrintToStringParamName());

TEST_P(SampledArray, FindsEachHitOnceInEveryTextByEveryPath) {
  const Switches paths[] = {
      {},
      {.scan = Use::kAlways},
      {.scan = Use::kNever, .noted_places = 0},
      {.context = false, .scan = Use::kNever, .search_worth = 1},
      {.kangaroo = Use::kAlways, .scan = Use::kNever, .search_worth = 4, .noted_places = 2},
      {.pieces = 2, .search_worth = 2, .noted_places = 9}};
  Random random(kSeed + GetParam());
  for (const NamedText& text : hard_texts(random, 2000)) {
    TestIndex index(text.contigs, text.alphabet);
    const std::uint64_t letters = between(random, 1, text.alphabet == Alphabet::kDna ? 6 : 2);
    index.build(kSuffixArrayStage, {{"suffix_array.directory_letters", letters},
                                    {"suffix_array.sampling", GetParam()}});
    index.build(kContextStage, {{"context.bits", 16 * between(random, 1, 2)}});
    index.build(kLceStage, {{"lce.window", 6}});
    std::vector<Task> tasks;
    std::vector<std::vector<Hit>> expected;
    for (int i = 0; i < 30; ++i) {
      const std::size_t length = between(random, 1, i % 5 == 0 ? 400 : 40);
      const int k = static_cast<int>(between(random, 0, i % 10 == 0 ? 32 : 5));
      const std::size_t opened = i % 3 != 0 ? 0 : between(random, 1, i % 4 == 0 ? 2 * length : 4);
      tasks.push_back(drawn_task(random, index.text(), length, k, opened));
      expected.push_back(scan_letters(index.text(), tasks.back()));
    }
    for (const Switches& path : paths) {
      Searcher searcher(index.stages(), path);
      const auto chosen = chosen_for(searcher, tasks);
      for (std::size_t i = 0; i < tasks.size(); ++i) {
        ASSERT_EQ(sorted(chosen[i]), expected[i])
            << text.name << ", path " << &path - paths << ", task " << i;
      }
    }
  }
}

TEST_P(SampledArray, FindsEveryPlacementOfTwoMismatchesInEveryPhase) {
  Random random(kSeed);
  const std::string target = random_text(random, 44);
  std::string text;
  for (unsigned copy = 0; copy < GetParam(); ++copy) text += target + random_text(random, 3);
  TestIndex index({text});
  index.build(kSuffixArrayStage,
              {{"suffix_array.directory_letters", 4}, {"suffix_array.sampling", GetParam()}});
  index.build(kContextStage, {{"context.bits", 32}});
  Searcher searcher(index.stages(), {.scan = Use::kNever});
  for (std::size_t first = 0; first < target.size(); ++first) {
    for (std::size_t second = first; second < target.size(); ++second) {
      std::string read = target;
      for (const std::size_t at : {first, second}) read[at] = target[at] == 'A' ? 'G' : 'A';
      ASSERT_EQ(sorted(chosen_for(searcher, read_task(read, {.most = 2}))),
                full_scan({text}, read, 2))
          << first << " and " << second;
    }
  }
}

// All copies share the read's first piece, unless that is stretched to the read's own letter.
TEST(SuffixArrayMethod, MovesTheCutsToWhereAReadOfARepeatIsRare) {
  Random random(kSeed);
  const std::string family = random_text(random, 48);
  std::string read = family;
  for (const std::size_t at : {27, 40}) read[at] = family[at] == 'A' ? 'G' : 'A';
  std::string text = read + random_text(random, 1);
  for (int copy = 0; copy < 2000; ++copy) text += family + random_text(random, 7);
  for (const std::uint64_t sampling : {1, 3}) {
    TestIndex index({text});
    index.build(kSuffixArrayStage,
                {{"suffix_array.directory_letters", 8}, {"suffix_array.sampling", sampling}});
    for (const unsigned pieces : {0, 2}) {
      Searcher searcher(index.stages(), {.scan = Use::kNever, .pieces = pieces});
      EXPECT_EQ(chosen_for(searcher, read_task(read, {.most = 1})),
                std::vector<Hit>{Hit(0, false, 0)});
      EXPECT_EQ(searcher.counts().mean_examined() > 1000, pieces > 0) << sampling;
    }
  }
}

TEST(TextScan, ServesABatchAcrossItsBlocksAndGaps) {
  Random random(kSeed);
  const std::vector<std::string> contigs = {
      random_text(random, 8300) + std::string(9000, 'N') + repetitive_text(random, 17'000),
      "ACGTAC"};
  TestIndex index(contigs);
  index.build(kSuffixArrayStage, {{"suffix_array.sampling", 32}});
  std::vector<std::string> reads = {"ACGTAC"};
  for (std::size_t start = 8160; start < 8200; ++start)
    reads.push_back(with_changes(random, contigs[0].substr(start, 22), 2));
  for (const std::size_t start : {8278, 17'300, 25'480, 34'278})
    reads.push_back(contigs[0].substr(start, 22));
  std::vector<Task> tasks;
  for (const std::string& read : reads) tasks.push_back(read_task(read, {.most = 2}));
  Searcher searcher(index.stages(), {.scan = Use::kNever});  // too short for pieces all the same
  const auto chosen = chosen_for(searcher, tasks);
  for (std::size_t i = 0; i < reads.size(); ++i) {
    EXPECT_FALSE(chosen[i].empty());
    EXPECT_EQ(sorted(chosen[i]), full_scan(contigs, reads[i], 2)) << reads[i];
  }
}

class RepetitiveGenome : public testing::Test {
 protected:
  RepetitiveGenome() {
    index.build(kSuffixArrayStage,
                {{"suffix_array.directory_letters", 8}, {"suffix_array.sampling", 3}});
  }

  Task drawn_read(std::size_t length, int k, std::string& read) {
    read = contigs[0].substr(between(random, 0, contigs[0].size() - length), length);
    read = with_changes(random, read, between(random, 0, k), "ACGTN");
    return read_task(read, {.most = k});
  }

  Random random{kSeed};
  std::vector<std::string> contigs = {repetitive_text(random, 40'000),
                                      "ACNNT" + repetitive_text(random, 9000)};
  TestIndex index{contigs};
};

TEST_F(RepetitiveGenome, ReadsHaveTheFullScansHitsWithAndWithoutContext) {
  std::vector<Task> tasks;
  std::vector<std::vector<Hit>> expected;
  for (int i = 0; i < 200; ++i) {
    std::string read;
    tasks.push_back(drawn_read(between(random, 12, 50), i % 6, read));
    expected.push_back(full_scan(contigs, read, i % 6));
  }
  index.build(kContextStage, {{"context.bits", 32}});
  for (const bool context : {false, true}) {
    Searcher searcher(index.stages(), {.context = context, .scan = Use::kNever, .search_worth = 8});
    const auto chosen = chosen_for(searcher, tasks);
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      ASSERT_EQ(sorted(chosen[i]), expected[i]) << "seed " << kSeed << ", task " << i;
    }
  }
}

TEST(SuffixArrayMethod, AReadWithVeryManyHitsCostsLittleUnderALimitAndStreamsWithout) {
  constexpr std::uint64_t kLength = 200'000;
  TestIndex index({tandem_repeat("AC", kLength)});
  index.build(kSuffixArrayStage, {{"suffix_array.directory_letters", 6}});
  Searcher searcher(index.stages());
  const std::string read = tandem_repeat("AC", 40);
  EXPECT_EQ(chosen_for(searcher, read_task(read, {.most = 2, .max_hits = 2})).size(), 2U);
  EXPECT_LT(searcher.counts().mean_examined(), 500);
  EXPECT_EQ(chosen_for(searcher, read_task(read, {.most = 2})).size(), (kLength - 40) / 2 + 1);
}

TEST(SuffixArrayMethod, FindsAPatternOfAMillionLetters) {
  Random random(kSeed);
  const std::string text = random_text(random, 1'000'100);
  TestIndex index({text});
  index.build(kSuffixArrayStage,
              {{"suffix_array.directory_letters", 9}, {"suffix_array.sampling", 4}});
  index.build(kLceStage, {{"lce.window", 258}});
  Task task = read_task(reverse_complement_of(with_changes(random, text.substr(77, 1'000'000), 20)),
                        {.most = 32});
  for (const Use kangaroo : {Use::kNever, Use::kAlways}) {
    Searcher searcher(index.stages(), {.kangaroo = kangaroo});
    EXPECT_EQ(chosen_for(searcher, task), std::vector<Hit>{Hit(77, true, 20)});
  }
}

TEST_F(RepetitiveGenome, ContextEntriesAreTheLettersAroundEachSuffix) {
  index.build(kContextStage, {{"context.bits", 16}});
  const SuffixArrayView array(index.stages());
  const TextView text = index.text();
  const auto letter = [&](std::uint64_t at) { return at < text.size() ? text.letter(at) : 0; };
  for (int trial = 0; trial < 100; ++trial) {
    const RankRange range{between(random, 0, 100), array.size() - between(random, 0, 13'000)};
    const ContextFilter filter{static_cast<std::uint16_t>(random()),
                               {{0xFFFF, trial % 5}, {0xF0, trial % 3}}};
    std::vector<std::uint64_t> expected;
    for (std::uint64_t rank = range.begin; rank < range.end; ++rank) {
      int differing[2] = {};
      for (unsigned i = 0; i < 8; ++i) {
        const bool differs =
            letter(array[rank] + (i < 4 ? 0 : 8) + i - 4) != (filter.letters >> (14 - 2 * i) & 3);
        differing[0] += differs;
        differing[1] += differs && (i == 4 || i == 5);
      }
      if (differing[0] <= trial % 5 && differing[1] <= trial % 3) expected.push_back(rank);
    }
    std::vector<std::uint64_t> ranks(range.size() + ContextView::kOverrun);
    ranks.resize(ContextView(index.stages()).select(range, filter, 0, 0, ranks.data()));
    ASSERT_EQ(ranks, expected) << "seed " << kSeed << ", trial " << trial;
  }
}

}  // namespace
}  // namespace kerrata::test
