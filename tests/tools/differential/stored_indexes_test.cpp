// Gaps and clipping came after format 1, and need nothing that its indexes lack.
#include "tests/tools/differential/random_options.hpp"

namespace kerrata::test {
namespace {

TEST(StoredIndexes, ServeGapsAndClipping) {
  const auto stored = std::filesystem::path(KERRATA_SOURCE_DIR) / "tests/pipeline";
  const AlignDirectory directory(contigs_in(stored / "format_1/dna.fa"));
  Random random(1);
  ReadMaker maker(random, directory.contigs());
  const PairLibrary library{"fr", 0, 250};
  for (const HitRules& rules : {HitRules{.k = 2, .indels = true}, HitRules{.k = 1, .clip = 20},
                                HitRules{.k = 3, .indels = true, .clip = 24}}) {
    MateReads mates;
    while (mates[0].size() < 40) {
      const auto pair = maker.pair(rules, library, between(random, 20, 130));
      for (const int mate : {0, 1}) mates[mate].push_back(pair[mate]);
    }
    for (const bool paired : {false, true}) {
      const AlignCheck check = paired ? AlignCheck(directory, rules, library, mates)
                                      : AlignCheck(directory, rules, mates[0]);
      EXPECT_GT(check.choices(), 20U);
      for (const char* index : {"format_1/dna.idx", "format_2/dna.idx"}) {
        for (int structure = 0; structure <= 4; ++structure) {
          check.run({structure % 2 == 0 ? "all" : "best", 50},
                    {"'" + (stored / index).string() + "'",
                     switch_option("scan", 0) + switch_option("structure", structure)});
        }
      }
    }
  }
}

}  // namespace
}  // namespace kerrata::test
