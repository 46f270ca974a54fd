// Pairs, against a join of the hits of a full scan.
#include "tests/support/align_check.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

constexpr std::uint64_t kSeed = 21;
constexpr int kMismatches = 2;

// Mates may overlap, cover the same bases, be too far apart, too short or too changed.
void check_pairs(Random& random, const AlignDirectory& directory, const std::string& text,
                 const HitRules& rules, const PairLibrary& library,
                 const std::vector<ReportMode>& modes) {
  MateReads mates = {{{"", text.substr(0, 50)}, {text.substr(0, 50), "AC"}}};
  while (mates[0].size() < 90) {
    const std::size_t start = between(random, 100, text.size() - 600);
    const std::size_t second =
        random() % 4 == 0 ? start + random() % 3 - 1 : between(random, start - 100, start + 400);
    std::array<std::string, 2> reads = {text.substr(start, between(random, 16, 90)),
                                        text.substr(second, between(random, 16, 90))};
    for (std::string& read : reads) read = with_changes(random, read, random() % 7 / 2, "ACGTN");
    reads = as_sequenced(random, library, reads);
    for (const int mate : {0, 1}) mates[mate].push_back(reads[mate]);
  }
  const AlignCheck check(directory, rules, library, mates);
  for (const ReportMode& mode : modes) check.run(mode);
}

TEST(AlignPairs, EqualAJoinOfFullScansInEachOrientation) {
  Random random(kSeed);
  std::string text = repetitive_text(random, 8000);
  const std::string family = random_text(random, 70);
  for (int copy = 0; copy < 330; ++copy) {
    text +=
        with_changes(random, family, random() % 3) + random_text(random, between(random, 1, 25));
  }
  const AlignDirectory directory({text.substr(0, 3000), text.substr(3000, 300), text.substr(3300)},
                                 "-k2 --read-length 40");
  const std::vector<ReportMode> modes = {
      {"all"}, {"best"}, {"strata"}, {"all", 3}, {"best", kUnlimited, 1}, {"all", 2, 40}};
  for (const PairLibrary& library : std::vector<PairLibrary>{
           {"fr", 0, 300}, {"rf", 100, 250}, {"ff", 60, 200}, {"fr", 70, 200, true}}) {
    check_pairs(random, directory, text, {kMismatches}, library, modes);
  }
  check_pairs(random, directory, text, {.k = kMismatches, .strands = Strands::kForward},
              {"fr", 0, 60}, modes);
  check_pairs(random, directory, text, {kMismatches}, {"fr", 0, 20000}, {{"best"}, {"all", 30}});
}

TEST(AlignPairs, KeepADroppedMateOutOfTheUnalignedReads) {
  Random random(kSeed);
  const std::string twice = random_text(random, 60);
  const AlignDirectory directory({twice, twice});
  write_file(directory / "pair.fq", "@p\n" + twice + "\n+\n" + std::string(60, 'I') + "\n@p\n" +
                                        random_text(random, 60) + "\n+\n" + std::string(60, 'I'));
  const std::string options = "pair.fq --interleaved --drop-above 1 --unaligned left.fq";
  const auto records = records_by_read(directory.align(options)).at(0);
  EXPECT_EQ(std::pair(records.at(0).flags, records.at(1).flags), std::pair(77U, 141U));
  EXPECT_TRUE(records[0].tags.contains("YF") && !records[1].tags.contains("YF"));
  EXPECT_EQ(read_file(directory / "left.fq"), "");
  EXPECT_EQ(without_header(directory.align(options + " --no-unaligned")), "");
}

TEST(AlignPairs, JoinMatesWithMoreHitsThanASearchHolds) {
  Random random(kSeed);
  const std::string unique = random_text(random, 30);
  const std::string run = with_changes(random, std::string(70000, 'A'), 100);
  const AlignDirectory directory({unique + run, tandem_repeat("C", 70000)});
  const std::string a(20, 'A');
  const std::string t(20, 'T');
  const AlignCheck check(directory, {kMismatches}, {"fr", 40, 41},
                         {{{a, unique, t, a}, {t, t, unique, std::string(20, 'G')}}});
  check.run({"all", 500});
  check.run({"best"});
  check.run({"strata", 9, 200000});
}

}  // namespace
}  // namespace kerrata::test
