#include <map>
#include <numeric>
#include <set>

#include "tests/stages/anchors/anchor_index.hpp"
#include "tests/support/texts.hpp"
#include "tests/support/vector_targets.hpp"

namespace kerrata::test {
namespace {

bool has_period_up_to(std::string_view text, std::size_t most) {
  for (std::size_t period = 1; period <= most; ++period) {
    if (text.substr(period) == text.substr(0, text.size() - period)) return true;
  }
  return false;
}

std::vector<bool> marks_of(const TestIndex& index, SyncShape shape) {
  std::vector<bool> marks;
  mark_text(index.text(), shape, 2, [&](std::uint64_t, std::span<const std::uint64_t> words) {
    for (std::size_t i = 0; i < 64 * words.size(); ++i)
      marks.push_back(words[i / 64] >> i % 64 & 1);
  });
  marks.resize(index.text().size());
  return marks;
}

TEST(Sync, IsConsistentOnBothStrandsAndDenseOutsidePeriodicText) {
  const SyncShape shapes[] = {{1, 1},  {2, 5}, {3, 3}, {4, 2},  {5, 12},      {6, 6},
                              {7, 10}, {8, 9}, {9, 4}, {9, 23}, {3, 3, true}, {8, 9, true}};
  for (const SyncShape shape : shapes) {
    Random random(shape.span());
    const std::string text = repetitive_text(random, shape.word >= 8 ? 70'000 : 15'000);
    const TestIndex index({text});
    const std::vector<bool> marks = marks_of(index, shape);
    on_each_vector_target([&] { ASSERT_TRUE(marks_of(index, shape) == marks); });
    std::map<std::string, bool> chosen;
    for (std::size_t i = 0; i + shape.fragment() <= text.size(); ++i) {
      const std::string fragment = text.substr(i, shape.fragment());
      ASSERT_EQ(chosen.emplace(std::min(fragment, reverse_complement_of(fragment)), marks[i])
                    .first->second,
                marks[i]);
      if (i + shape.span() > text.size()) continue;
      const bool none = std::count(marks.begin() + i, marks.begin() + i + shape.window, true) == 0;
      ASSERT_EQ(none, has_period_up_to(text.substr(i, shape.span()), shape.max_period())) << i;
    }
  }
}

TEST(Sync, TakesTheExpectedShareAndKeepsInsideSegments) {
  Random random(1);
  const std::string text = random_text(random, 100'000);
  const SyncShape shape{8, 9};
  std::vector<bool> expected = marks_of(TestIndex({text}), shape);
  EXPECT_NEAR(std::count(expected.begin(), expected.end(), true), 20'000, 600);

  const TestIndex cut(
      {text.substr(0, 500), text.substr(500, 65'030) + "NNN" + text.substr(65'533)});
  std::fill(expected.begin() + 500 - 16, expected.begin() + 500, false);
  std::fill(expected.begin() + 65'530 - 16, expected.begin() + 65'533, false);
  EXPECT_TRUE(marks_of(cut, shape) == expected);
}

// Each is whether it is a misperiod, its point and whether it is backward.
using Anchors = std::set<std::tuple<bool, std::uint64_t, bool>>;

Anchors anchors_by_definition(const AnchorIndex& index, const AnchorSetup& setup,
                              const std::string& text) {
  Anchors expected;
  const std::vector<bool> marks = marks_of(index, setup.shape);
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string fragment = text.substr(i, setup.shape.fragment());
    if (marks[i] && fragment <= reverse_complement_of(fragment)) expected.insert({false, i, false});
    if (marks[i] && fragment >= reverse_complement_of(fragment))
      expected.insert({false, i + fragment.size(), true});
  }
  for_each_run(index.stages()["runs"], [&](const kerrata::Run& run) {
    for (const std::uint64_t at : run.right.all().first(std::min(run.right.count, 4U)))
      expected.insert({true, at, false});
    for (const std::uint64_t at : run.left.all().first(std::min(run.left.count, 4U)))
      expected.insert({true, at + 1, true});
  });
  return expected;
}

std::vector<std::uint64_t> entries_of(const AnchorView& anchors, std::uint64_t group) {
  const AnchorBucket bucket = anchors.bucket(group);
  if (!bucket.narrow) {
    const auto own = anchors.wide_entries(anchors.own_part(bucket, group));
    return {own.begin(), own.end()};
  }
  std::vector<std::uint64_t> entries(bucket.size + 1);
  const std::size_t first = anchors.pick(bucket, 0, bucket.size / 3, group, entries.data());
  entries.resize(first +
                 anchors.pick(bucket, bucket.size / 3, bucket.size, group, &entries[first]));
  return entries;
}

// Asks for every group there could be, and counts the entries of narrow buckets.
Anchors stored_anchors(const AnchorView& anchors, std::uint64_t& narrow) {
  Anchors stored;
  for (std::uint64_t group = 0; group >> anchors.layout().group_bits() == 0; ++group) {
    const std::vector<std::uint64_t> entries = entries_of(anchors, group);
    narrow += anchors.bucket(group).narrow ? entries.size() : 0;
    Anchors of_group;
    for (const std::uint64_t entry : entries) {
      const Anchor anchor = anchors.layout().anchor(entry);
      of_group.insert({EntryLayout::holds_misperiods(group), anchor.point, anchor.backward});
    }
    EXPECT_EQ(of_group.size(), entries.size());
    stored.merge(of_group);
  }
  return stored;
}

TEST(Anchors, AreTheMarkedFragmentsAndTheMisperiodsOnceEachInWideAndNarrowBuckets) {
  Random random(2);
  const std::string text = repetitive_text(random, 20'000);
  for (const std::uint64_t most_narrow : {0, 30, 100'000}) {
    for (const std::uint64_t most_wide_bytes : {5000, 1 << 30}) {
      SCOPED_TRACE(std::to_string(most_narrow) + ", " + std::to_string(most_wide_bytes));
      const AnchorSetup setup{.shape = {5, 3},
                              .levels = 0,
                              .most_narrow = most_narrow,
                              .most_wide_bytes = most_wide_bytes};
      const AnchorIndex index({text}, setup);
      const StageReader& stage = index.stages()["anchors"];
      const auto facts = stage.facts<AnchorFacts>();
      std::uint64_t narrow = 0;
      EXPECT_TRUE(stored_anchors(AnchorView(stage), narrow) ==
                  anchors_by_definition(index, setup, text));
      EXPECT_GT(facts.misperiod_entries, 30);
      EXPECT_EQ(narrow == 0, most_narrow == 0);
      EXPECT_EQ(narrow == facts.entries, most_narrow == 100'000);
      EXPECT_LE(facts.wide_bytes.value_or(0), most_wide_bytes);
      std::uint64_t wide = 0;
      for_each_group_above(stage, 0, [&](const Group& group) { wide += group.size; });
      EXPECT_EQ(wide + narrow, facts.entries);
    }
  }
}

TEST(Errata, SortsEachGroupBySuffixAndByReversedPrefixAndTheGridJoinsThem) {
  Random random(3);
  const AnchorIndex index({repetitive_text(random, 20'000)},
                          {.shape = {5, 4}, .levels = 0, .depth = 32, .most_narrow = 10});
  const AnchorView anchors(index.stages()["anchors"]);
  const ErrataView errata(index.stages()["errata"], anchors.layout());
  const GridView grids(index.stages());
  std::size_t groups = 0;
  for_each_group_above(index.stages()["anchors"], 10, [&](const Group& group) {
    ++groups;
    const GroupTrees& trees = *errata.find(group.number);
    const auto id = [&](Side side, std::uint32_t rank) {
      return trees.format().id(list_entries(errata.words() + trees.lists[side]), rank);
    };
    for (const Side side : {kRight, kLeft}) {
      std::vector<std::uint64_t> words;
      std::set<std::uint64_t> in_rectangle;
      const Interval across{2, static_cast<std::uint32_t>(group.size - 1)};
      const Interval up{1, static_cast<std::uint32_t>(group.size / 2)};
      for (std::uint32_t rank = 0; rank < group.size; ++rank) {
        const Anchor anchor =
            anchors.layout().anchor(anchors.words()[group.first + id(side, rank)]);
        words.push_back(side_word(index.text(), anchor, side,
                                  EntryLayout::holds_misperiods(group.number) ? 0 : 9, 0));
        for (std::uint32_t other = up.begin;
             other < up.end && rank >= across.begin && rank < across.end; ++other) {
          if (id(opposite(side), other) == id(side, rank)) in_rectangle.insert(other);
        }
      }
      EXPECT_TRUE(std::is_sorted(words.begin(), words.end()));
      std::set<std::uint64_t> reported;
      grids.find(list_entries(errata.words() + trees.lists[side]) - errata.words(), group.size)
          ->report(across, {&up, 1}, [&](std::uint32_t rank) { reported.insert(rank); });
      EXPECT_EQ(reported, in_rectangle);
    }
  });
  EXPECT_GT(groups, 50);
}

std::vector<std::uint64_t> checksums(const TestIndex& index) {
  std::vector<std::uint64_t> sums;
  for (const char* stage : {"anchors", "errata", "grid"}) {
    for (const FileRecord& file : index.stages()[stage].record().files)
      sums.push_back(file.checksum);
  }
  return sums;
}

TEST(Errata, HasTheSameBytesForAnyMemoryAndThreads) {
  Random random(4);
  const std::string text = repetitive_text(random, 6000);
  for (const bool compact : {false, true}) {
    AnchorSetup setup{.levels = 2, .leaf_size = 4, .compact = compact, .most_narrow = 7};
    const AnchorIndex roomy({text}, setup);
    setup.memory = 1;
    setup.threads = 1;
    EXPECT_EQ(checksums(AnchorIndex({text}, setup)), checksums(roomy));
  }
}

TEST(Errata, DropsLevelsAndThenSmallGroupsToFitAndStaysExact) {
  Random random(5);
  const std::string text = repetitive_text(random, 30'000);
  std::uint64_t last_bytes = 0;
  for (const std::uint64_t most : {2 << 10, 100 << 10, 400 << 10, 1 << 20, 1 << 30}) {
    const AnchorIndex index({text}, {.bytes = most});
    std::uint64_t bytes = 0;
    for (const char* stage : {"errata", "grid"}) {
      for (const FileRecord& file : index.stages()[stage].record().files) bytes += file.bytes;
    }
    EXPECT_LE(bytes, most);
    EXPECT_GE(bytes, last_bytes);
    const auto facts = index.stages()["errata"].facts<ErrataFacts>();
    EXPECT_EQ(facts.groups > 0, most > 2 << 10);
    EXPECT_EQ(facts.levels == 3, most == 1 << 30);
    EXPECT_TRUE(facts.levels <= 1 || facts.least_group == 4);
    last_bytes = bytes;
    Searcher searcher = index.searcher();
    for (int i = 0; i < 10; ++i)
      index.expect_full_scan_hits(searcher, {text.substr(random() % 29'000, 40)}, 3);
  }
}

}  // namespace
}  // namespace kerrata::test
