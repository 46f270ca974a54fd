#include <map>
#include <numeric>
#include <set>

#include "tests/stages/anchors/anchor_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

bool has_period_up_to(std::string_view text, std::size_t most) {
  for (std::size_t period = 1; period <= most; ++period) {
    if (text.substr(period) == text.substr(0, text.size() - period)) return true;
  }
  return false;
}

std::vector<bool> marks_of(const TestIndex& index) {
  const auto words = index.stages()["sync"].array<std::uint64_t>("marks");
  std::vector<bool> marks(index.text().size());
  for (std::size_t i = 0; i < marks.size(); ++i) marks[i] = words[i / 64] >> i % 64 & 1;
  return marks;
}

TEST(Sync, IsConsistentOnBothStrandsAndDenseOutsidePeriodicText) {
  for (const SyncShape shape : {SyncShape{1, 1}, {3, 3}, {6, 6}, {8, 9}, {9, 4}, {9, 23}}) {
    Random random(shape.span());
    const std::string text = repetitive_text(random, 70'000);
    TestIndex index({text});
    index.build(kSyncStage, {{"sync.word", shape.word}, {"sync.window", shape.window}});
    const std::vector<bool> marks = marks_of(index);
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
  const NamedValues shape{{"sync.word", 8}, {"sync.window", 9}};
  TestIndex whole({text});
  EXPECT_NEAR(whole.build(kSyncStage, shape).facts<SyncFacts>().entries, 20'000, 600);

  TestIndex cut({text.substr(0, 500), text.substr(500, 65'030) + "NNN" + text.substr(65'533)});
  cut.build(kSyncStage, shape);
  std::vector<bool> expected = marks_of(whole);
  std::fill(expected.begin() + 500 - 16, expected.begin() + 500, false);
  std::fill(expected.begin() + 65'530 - 16, expected.begin() + 65'533, false);
  EXPECT_TRUE(marks_of(cut) == expected);
}

TEST(Anchors, AreTheMarkedFragmentsAndTheMisperiodsOnceEach) {
  Random random(2);
  const std::string text = repetitive_text(random, 20'000);
  const AnchorSetup setup{.shape = {5, 3}, .levels = 0};
  const AnchorIndex index({text}, setup);
  std::set<std::tuple<bool, std::uint64_t, bool>> expected;
  const std::vector<bool> marks = marks_of(index);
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

  const AnchorView anchors(index.stages()["anchors"]);
  std::set<std::tuple<bool, std::uint64_t, bool>> stored;
  for_each_group_above(index.stages()["anchors"], 0, [&](const Group& group) {
    const auto entries = AnchorView::narrow(anchors.bucket(group.number), group.number);
    ASSERT_EQ(entries.data() - anchors.entries().data(), group.first);
    ASSERT_EQ(entries.size(), group.size);
    EXPECT_EQ(std::adjacent_find(entries.begin(), entries.end(), std::greater_equal()),
              entries.end());
    for (const std::uint64_t entry : entries) {
      const Anchor anchor = anchors.layout().anchor(entry);
      stored.insert({EntryLayout::holds_misperiods(group.number), anchor.point, anchor.backward});
    }
  });
  EXPECT_GT(index.stages()["anchors"].facts<AnchorFacts>().misperiod_entries, 30);
  EXPECT_TRUE(stored == expected);
}

TEST(Errata, SortsEachGroupBySuffixAndByReversedPrefixAndTheGridJoinsThem) {
  Random random(3);
  const AnchorIndex index({repetitive_text(random, 20'000)},
                          {.shape = {5, 4}, .levels = 0, .depth = 32});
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
            anchors.layout().anchor(anchors.entries()[group.first + id(side, rank)]);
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
  for (const char* stage : {"sync", "anchors", "errata", "grid"}) {
    for (const FileRecord& file : index.stages()[stage].record().files)
      sums.push_back(file.checksum);
  }
  return sums;
}

TEST(Errata, HasTheSameBytesForAnyMemoryAndThreads) {
  Random random(4);
  const std::string text = repetitive_text(random, 6000);
  for (const bool compact : {false, true}) {
    AnchorSetup setup{.levels = 2, .leaf_size = 4, .compact = compact};
    const AnchorIndex roomy({text}, setup);
    setup.memory = 1;
    setup.threads = 1;
    EXPECT_EQ(checksums(AnchorIndex({text}, setup)), checksums(roomy));
  }
}

TEST(Errata, RaisesTheLeafSizeAndDropsLevelsToFitAndStaysExact) {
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
    EXPECT_EQ(index.stages()["errata"].facts<ErrataFacts>().groups > 0, most > 2 << 10);
    last_bytes = bytes;
    EXPECT_EQ(index.stages()["errata"].facts<ErrataFacts>().leaf_size == 2, most == 1 << 30);
    Searcher searcher = index.searcher();
    for (int i = 0; i < 10; ++i)
      index.expect_full_scan_hits(searcher, {text.substr(random() % 29'000, 40)}, 3);
  }
}

}  // namespace
}  // namespace kerrata::test
