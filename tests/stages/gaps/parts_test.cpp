// Reads aligned in part, against every window of a plain scan.
#include "stages/query/parts/part_searcher.hpp"
#include "tests/stages/anchors/anchor_index.hpp"
#include "tests/stages/gaps/hard_contigs.hpp"
#include "tests/support/edit_oracle.hpp"

namespace kerrata::test {
namespace {

std::vector<Alignment> parts_of(PartSearcher& searcher, const std::string& read, const Goal& goal,
                                Verdict& verdict) {
  Task task = read_task(read, goal);
  std::vector<Alignment> parts;
  std::vector<Alignment> chosen;
  searcher.search(task, goal, parts);
  searcher.deliver(parts, goal, 1, [&](const Verdict& given, std::span<const Alignment> some) {
    verdict = given;
    chosen.insert(chosen.end(), some.begin(), some.end());
  });
  return chosen;
}

TEST(Parts, ServeEveryWindowAndRankByScore) {
  Random random(43);
  const std::vector<std::string> contigs = hard_contigs(random);
  const PlainReference reference(contigs);
  const AnchorIndex index(contigs, {});
  for (const WindowRule rule : {WindowRule{24, 1}, WindowRule{14, 0}, WindowRule{30, 3}}) {
    std::array searchers{PartSearcher(index.stages(), {}, rule, false),
                         PartSearcher(index.stages(), {}, rule, true)};
    for (int i = 0; i < 30 && !HasFailure(); ++i) {
      const std::string left =
          with_edits(random, piece_of(random, contigs, between(random, 20, 60)), random() % 4);
      const std::string right =
          i % 2 == 0 ? piece_of(random, contigs, 30) : random_text(random, i, "ACGTN");
      const std::string read = strand_at_random(random, left + right);
      const auto windows = reference.windows(read, rule.length, rule.mismatches);
      for (const bool gaps : {false, true}) {
        SCOPED_TRACE(read + (gaps ? " with gaps, " : ", ") + std::to_string(rule.length));
        Verdict of_all;
        const std::vector<Alignment> all =
            parts_of(searchers[gaps], read, {.runners_up = 9}, of_all);
        reference.expect_windows_served(read, windows, gaps, all);
        EXPECT_TRUE(std::ranges::is_sorted(all, std::greater(), &Alignment::score));
        Verdict of_best;
        const auto best =
            parts_of(searchers[gaps], read, {.best_only = true, .runners_up = 9}, of_best);
        EXPECT_EQ(std::tie(of_best.tied, of_best.runners_up),
                  std::tie(of_all.tied, of_all.runners_up));
        EXPECT_EQ(std::ssize(best), std::ranges::count_if(all, [&](const Alignment& hit) {
                    return hit.score == all[0].score;
                  }));
      }
    }
  }
}

// One stretch spans both clean runs. It beats the first, and loses to the second.
TEST(Parts, KeepAStretchWhoseBetterNeighbourIsDropped) {
  Random random(45);
  const std::string marks =
      "x.x" + std::string(23, '.') + "xx.xx.xxxx.xx.xx.x" + std::string(43, '.');
  const std::string text = random_text(random, marks.size());
  std::string read = text;
  for (std::size_t i = 0; i < read.size(); ++i) {
    if (marks[i] == 'x') read[i] = 'N';
  }
  const AnchorIndex index({text}, {});
  PartSearcher searcher(index.stages(), {}, {26, 3}, false);
  Verdict verdict;
  const std::vector<Alignment> parts = parts_of(searcher, read, {}, verdict);
  ASSERT_EQ(parts.size(), 2U);
  EXPECT_EQ(text_of(parts[0]), "44+ 44S43M0S NM 0");
  EXPECT_LT(parts[1].end, 44U);
}

// The letters of a read that lie far beyond a contig's end must not count against a gap within it.
TEST(Parts, FindAGappedRunnerUpInContigsFarShorterThanTheRead) {
  Random random(46);
  for (int trial = 0; trial < 32; ++trial) {
    const std::string left = random_text(random, 50 + trial) + "G";
    const std::string right = "T" + random_text(random, 39);
    const std::string best = (left + "A").append(right);
    std::string second = best;
    second[20] = second[20] == 'C' ? 'G' : 'C';
    const AnchorIndex index({best, second}, {});
    PartSearcher searcher(index.stages(), {}, {27, 0}, true);
    const std::string read = (left + right).append(150, 'N');
    Verdict verdict;
    const auto parts = parts_of(searcher, read, {.best_only = true, .runners_up = 9}, verdict);
    ASSERT_EQ(parts.size(), 1U) << trial;
    EXPECT_EQ(parts[0].gaps, 1) << trial;
    EXPECT_EQ(verdict.runners_up, 1U) << trial;
  }
}

TEST(Parts, CrossLongGapsAndMoveThemLeft) {
  Random random(44);
  const std::string left = random_text(random, 49) + "G";
  const std::string right = "T" + random_text(random, 39);
  const std::string more = random_text(random, 30);
  const AnchorIndex index({left + tandem_repeat("CA", 40) + right + more}, {});
  PartSearcher searcher(index.stages(), {}, {30, 1}, true);
  const auto best_of = [&](const std::string& read) {
    Verdict verdict;
    const std::vector<Alignment> best = parts_of(searcher, read, {.best_only = true}, verdict);
    return best.size() == 1 ? text_of(best[0]) + ", " + std::to_string(best[0].score) : "";
  };
  EXPECT_EQ(best_of(left + tandem_repeat("CA", 20) + right + "NNN"), "0+ 0S50M20D60M3S NM 20, 84");
  EXPECT_EQ(best_of(reverse_complement_of(left + tandem_repeat("CA", 52) + right + "NNNNN" + more)),
            "0- 0S50M12I80M5I30M0S NM 17, 131");
}

// In a run of C, a stretch may lie on the diagonal of the left flank, or on that of neither.
TEST(Parts, MoveAGapLeftOfTheStretchThatWasExtended) {
  Random random(47);
  const std::string left = random_text(random, 49) + "G";
  const std::string right = "T" + random_text(random, 59);
  for (const std::size_t run : {24, 36}) {
    const std::string contig = (left + std::string(30, 'C')).append(right);
    const std::string read = (left + std::string(run, 'C')).append(right);
    const PlainReference reference({contig});
    const AnchorIndex index({contig}, {});
    const Task task = read_task(read, {});
    GapExtender extender{TextView(index.stages()["text"])};
    for (const std::int64_t diagonal : {-2, 0, 2}) {
      const GaplessStretch stretch{diagonal, 55, 70, 55, 15, false};
      Alignment alignment;
      ASSERT_TRUE(extender.extend(task.patterns[0], stretch, 0, alignment));
      reference.expect_sound(read, alignment);
      if (diagonal == 0) {
        EXPECT_EQ(text_of(alignment), run == 24 ? "0+ 0S50M6D84M0S NM 6" : "0+ 0S50M6I90M0S NM 6");
      }
    }
  }
}

}  // namespace
}  // namespace kerrata::test
