#include <map>

#include "tests/stages/anchors/anchor_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

using Contigs = std::vector<std::string>;

// Reads from anywhere, contig ends too, on either strand, with up to k + 1 changes and some N.
std::vector<std::string> reads_of(Random& random, const Contigs& contigs, std::size_t shortest,
                                  std::size_t longest, int k) {
  std::vector<std::string> reads;
  while (reads.size() < 6) {
    const std::string& contig = contigs[random() % contigs.size()];
    const std::size_t length = std::min(between(random, shortest, longest), contig.size());
    const std::size_t last = contig.size() - length;
    const std::size_t start = random() % 5 > 0 ? between(random, 0, last) : random() % 2 * last;
    std::string read = with_changes(random, contig.substr(start, length), between(random, 0, k + 1),
                                    random() % 8 == 0 ? "ACGTN" : "ACGT");
    reads.push_back(random() % 2 == 0 ? read : reverse_complement_of(read));
  }
  return reads;
}

AnchorSetup random_setup(Random& random) {
  AnchorSetup setup;
  setup.shape = {static_cast<unsigned>(between(random, 1, 9)),
                 static_cast<unsigned>(between(random, 1, 5))};
  setup.k = between(random, 0, 8);
  setup.levels = between(random, 0, 3);
  setup.leaf_size = 1 << between(random, 0, 3);
  setup.compact = random() % 2 == 0;
  setup.large_list = between(random, 2, 20);
  setup.depth = between(random, 1, 128);
  setup.position_bits = random() % 2 == 0 ? 24 : 40;
  setup.sampling = between(random, 1, 5);
  setup.most_narrow = std::array{0, 1, 8, 200}[random() % 4];
  if (random() % 5 == 0) setup.most_wide_bytes = 1000;
  return setup;
}

// Returns what served the reads.
template <class MakeText>
SearchCounts check_texts(int seeds, MakeText make_text) {
  SearchCounts counts;
  for (int seed = 0; seed < seeds && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const Contigs contigs = make_text(random);
    const AnchorSetup setup = random_setup(random);
    const AnchorIndex index(contigs, setup);
    // Hits are told from their repeats by their owners, by noted places, or by both.
    Searcher searcher = index.searcher({.noted_places = std::array{0U, 3U, 1U << 12}[seed % 3]});
    for (int k = 0; k <= 8; ++k) {
      const std::size_t sure = (k + 1) * setup.shape.span();
      index.expect_full_scan_hits(searcher, reads_of(random, contigs, sure, 2 * sure, k), k);
      index.expect_full_scan_hits(searcher,
                                  reads_of(random, contigs, k + 1, k % 2 == 0 ? sure : 300, k), k);
    }
    counts.merge(searcher.counts());
  }
  return counts;
}

TEST(AnchorSearch, FindsFullScanHitsInRepeatFamiliesWithGaps) {
  const SearchCounts counts = check_texts(40, [](Random& random) {
    std::string text = repetitive_text(random, 5000);
    for (int gap = 0; gap < 3; ++gap)
      text.replace(random() % 4900, 1 + gap * 20, 1 + gap * 20, 'N');
    return Contigs{text.substr(0, 1500), text.substr(1500, 7), text.substr(1507)};
  });
  for (const Structure structure : {Structure::kSuffixArray, Structure::kAnchors,
                                    Structure::kErrata, Structure::kGrid, Structure::kPeriodic}) {
    EXPECT_GT(counts.served_by(structure), 20) << kStructureNames[static_cast<int>(structure)];
  }
}

TEST(AnchorSearch, FindsFullScanHitsInRandomText) {
  const SearchCounts counts = check_texts(12, [](Random& random) {
    return Contigs{random_text(random, 1500, random() % 2 == 0 ? "ACGT" : "AT")};
  });
  EXPECT_GT(counts.served_by(Structure::kAnchors), 100);
}

TEST(AnchorSearch, FindsFullScanHitsInTandemRepeatsOfPeriod1To12) {
  std::size_t made = 0;
  const SearchCounts counts = check_texts(48, [&](Random& random) {
    const std::string unit = random_text(random, made++ % 12 + 1);
    return Contigs{with_changes(random, tandem_repeat(unit, 900), between(random, 0, 40)),
                   reverse_complement_of(with_changes(random, tandem_repeat(unit, 400), 5))};
  });
  EXPECT_GT(counts.served_by(Structure::kPeriodic), 100);
  EXPECT_GT(counts.served_by(Structure::kGrid), 100);
}

TEST(AnchorSearch, FindsFullScanHitsInFibonacciWords) {
  const SearchCounts counts = check_texts(10, [](Random& random) {
    return Contigs{with_changes(random, fibonacci_word(1597), between(random, 0, 10))};
  });
  EXPECT_GT(counts.served_by(Structure::kGrid), 100);
}

TEST(AnchorSearch, FindsEveryPlacementOfTwoMismatchesWithAndWithoutTreesAndGrids) {
  Random random(1);
  const std::string target = random_text(random, 30);
  std::string text;
  for (int copy = 0; copy < 150; ++copy)
    text += with_changes(random, target, copy % 5) + random_text(random, 3);
  const AnchorIndex index({text}, {.k = 2});
  for (Switches switches : {Switches{}, {.grid = false}, {.errata = false}, {.errata_levels = 1}}) {
    switches.noted_places = 0;
    Searcher searcher = index.searcher(switches);
    for (std::size_t first = 0; first < target.size(); ++first) {
      std::vector<std::string> reads;
      for (std::size_t second = first; second < target.size(); ++second) {
        std::string& read = reads.emplace_back(target);
        for (const std::size_t at : {first, second}) read[at] = target[at] == 'A' ? 'G' : 'A';
      }
      index.expect_full_scan_hits(searcher, reads, 2);
    }
    const bool grids = switches.grid && switches.errata;
    EXPECT_EQ(searcher.counts().served_by(Structure::kGrid) > 0, grids);
  }
}

// Inputs on which Sections 5 and 6, taken literally, miss or repeat a hit. γ = 3τ.
TEST(AnchorSearch, AnswersThePapersFaultyCases) {
  const auto a = [](std::size_t count) { return std::string(count, 'A'); };
  const struct {
    std::string text;
    std::string read;
    unsigned tau;
  } cases[] = {
      {a(6), a(5) + "C", 1},   {a(8) + "C" + a(8) + "G", a(8) + "C" + a(8) + "C", 3},
      {a(17) + "C", a(18), 3}, {tandem_repeat("AC", 37), tandem_repeat("AC", 36), 6},
      {a(19), a(18), 3},       {tandem_repeat("AC", 36) + "C", tandem_repeat("AC", 36), 6},
      {"ACACAC", "ACACAC", 1},
  };
  for (const auto& faulty : cases) {
    const AnchorIndex index({faulty.text},
                            {.shape = {faulty.tau, faulty.tau}, .k = 1, .leaf_size = 1});
    Searcher searcher = index.searcher({.noted_places = 0});
    index.expect_full_scan_hits(searcher, {faulty.read}, 1);
    EXPECT_FALSE(full_scan({faulty.text}, faulty.read, 1).empty()) << faulty.text;
    EXPECT_EQ(searcher.counts().served_by(Structure::kSuffixArray), 0) << faulty.text;
  }
}

std::string decoys(Random& random, const std::string& target, int kind, int count) {
  std::string text = target;
  for (int i = 0; i < count; ++i) {
    std::string decoy = random_text(random, 110);
    const std::size_t shared = kind == 2 ? between(random, 40, 70) : between(random, 30, 80);
    const std::size_t start = i % 2 * (100 - shared);
    decoy.replace(start, shared, target, start, shared);
    text += kind == 1 ? with_changes(random, target, between(random, 8, 12)) : decoy;
  }
  return text;
}

TEST(AnchorSearch, ExaminesLittleMoreAmongTenTimesTheNearMisses) {
  for (int kind = 0; kind < 3; ++kind) {
    Random random(kind);
    const std::string target = kind == 2 ? tandem_repeat("AC", 100) : random_text(random, 100);
    double examined[2];
    for (const int many : {0, 1}) {
      const AnchorIndex index({decoys(random, target, kind, many == 1 ? 8000 : 800)},
                              {.shape = {8, 9}, .leaf_size = 16, .large_list = 64, .depth = 83});
      Searcher searcher = index.searcher();
      Random changes(7);
      for (int i = 0; i < 60; ++i) {
        const std::string read = with_changes(changes, target, i % 4);
        EXPECT_FALSE(chosen_for(searcher, read_task(read, {.most = 3})).empty());
      }
      examined[many] = searcher.counts().mean_examined();
    }
    EXPECT_LT(examined[1], 5 * examined[0]) << "kind " << kind;
  }
}

// With thousands of short runs, the few long ones are checked in place of the runs' anchors.
TEST(AnchorSearch, FindsFullScanHitsOfMicrosatellitesAmongManyShorterOnes) {
  Random random(1);
  for (const char* unit : {"A", "CAG", "TTAGGG"}) {
    const std::string target = tandem_repeat(unit, 100);
    std::string text = decoys(random, target, 2, 700);
    for (int changes = 0; changes < 6; ++changes)
      text += with_changes(random, target, changes) + "CCGG";
    const AnchorIndex index({text},
                            {.shape = {8, 9}, .levels = 1, .leaf_size = 32, .large_list = 64});
    Searcher searcher = index.searcher();
    for (int i = 0; i < 60; ++i) {
      const std::string read =
          with_changes(random, text.substr(text.size() - 104 * (1 + i % 6), 100), i % 4);
      index.expect_full_scan_hits(searcher, {i % 5 == 0 ? reverse_complement_of(read) : read}, 3);
    }
    EXPECT_GT(searcher.counts().served_by(Structure::kPeriodic), 10) << unit;
  }
}

TEST(AnchorSearch, FindsFullScanHitsInLargeNarrowBuckets) {
  Random random(2);
  const std::string target = random_text(random, 60);
  std::string text;
  for (int copy = 0; copy < 1500; ++copy)
    text += with_changes(random, target, copy % 5) + random_text(random, 20);
  const AnchorIndex index({text}, {.shape = {6, 5}, .most_narrow = 8, .most_wide_bytes = 0});
  ASSERT_EQ(index.stages()["anchors"].facts<AnchorFacts>().wide_bytes, 0U);
  Searcher searcher = index.searcher();
  for (int round = 0; round < 4; ++round)
    index.expect_full_scan_hits(searcher, reads_of(random, {text}, 60, 80, 3), 3);
  index.expect_full_scan_hits(searcher, {target}, 3);
  EXPECT_EQ(searcher.counts().served_by(Structure::kAnchors), 25);
}

TEST(AnchorSearch, StopsEarlyInALargeRepeatAndCoversItsCopiesEvenly) {
  Random random(3);
  for (const std::string& unit : {random_text(random, 60), std::string(60, 'A')}) {
    constexpr std::size_t kCopies = 2000;
    std::string text;
    for (std::size_t copy = 0; copy < kCopies; ++copy) {
      text += (copy % 2 == 0 ? unit : reverse_complement_of(unit)) + "CGCGCG" +
              random_text(random, 8) + "GCGCGC";
    }
    const AnchorIndex index({text}, {.shape = {8, 5}, .k = 2, .leaf_size = 32, .large_list = 64});
    for (const Switches& switches : {Switches{}, {.errata = false}}) {
      Searcher searcher = index.searcher(switches);
      std::map<std::uint64_t, int> by_quarter_and_strand;
      for (std::uint64_t seed = 0; seed < 1600; ++seed) {
        const Goal goal{.most = 2, .best_only = true, .max_hits = 1};
        const Hit hit = chosen_for(searcher, read_task(unit, goal, seed)).at(0);
        ++by_quarter_and_strand[hit.position() * 4 / text.size() * 2 + hit.reverse()];
      }
      ASSERT_EQ(by_quarter_and_strand.size(), 8);
      for (const auto& [part, reads] : by_quarter_and_strand) EXPECT_NEAR(reads, 200, 70) << part;
      EXPECT_LT(searcher.counts().mean_examined(), kCopies / 20);
    }
  }
}

}  // namespace
}  // namespace kerrata::test
