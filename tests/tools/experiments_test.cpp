#include <fmt/core.h>

#include "tests/tools/index_fixture.hpp"

namespace kerrata::test {
namespace {

using Experiments = IndexFixture;

TEST_F(Experiments, EveryCommandRefusesAnUnknownKeyOrValueBeforeItReadsAnything) {
  for (const std::string command :
       {"index no.fa -o x", "align no r.fq", "search no A", "inspect no"}) {
    for (const auto& [given, words] :
         std::map<std::string, std::string>{{"nosuch=1", "no key named nosuch"},
                                            {"fault.write=1", "no key"},
                                            {"sync.word=10", "must be 1 to 9"},
                                            {"sync.word=4294967300", "must be 1 to 9"},
                                            {"suffix_array=0", "must be 1"},
                                            {"structure=99", "structure is 99"}}) {
      EXPECT_TRUE(failed_with(shell("kerrata " + command + " --x-set " + given), 2, words))
          << command;
    }
  }
}

TEST_F(Experiments, ValuesThatDoNotSuitTheTextOrEachOtherAreRefused) {
  for (const auto& [given, words] : std::map<std::string, std::string>{
           {"text.position_bits=12", "must be 13 to 41"},
           {"text.length=5", "must be 7305"},
           {"runs.max_period=1", "runs.max_period is 1"},
           {"runs.min_length=99", "runs.min_length is 99"},
           {"sync.window=31", "sync.window is 31"},
           {"anchors.misperiods=8", "anchors.misperiods is 8"},
           {"anchors.directory_bits=40", "over --index-size"},
           {"periodic.mismatches=2", "must be 3 to 6"},
           {"grid.least_list=9", "must be 2048"},
           {"context.bits=24", "16 or 32"},
           {"short.changes=2", "short.changes is 2"},
           {"short.longest=4 --alphabet bytes", "dna only"},
           {"suffix_errata.depth=33 --alphabet bytes", "must be 1 to 32"}}) {
    EXPECT_TRUE(failed_with(index("ref.fa -o x --x-set " + given), 2, words)) << given;
    EXPECT_FALSE(exists(directory / "x")) << given;
  }
}

TEST_F(Experiments, AKeyThatDoesNothingHereDrawsAWarning) {
  EXPECT_TRUE(says(index("ref.fa -o x --x-set scan=1"), "warning: --x-set scan does nothing"));
  EXPECT_TRUE(
      says(shell("kerrata search x ACGTAC --x-set sync.word=7"), "nothing in kerrata search"));
  EXPECT_TRUE(says(shell("kerrata inspect x --x-set grid=0"), "nothing in kerrata inspect"));
  EXPECT_TRUE(
      says(index("ref.fa -o y --x-set anchors=0 --x-set errata.levels=1"), "no such stage"));
}

TEST_F(Experiments, EveryParameterThatInspectListsCanBeGivenBack) {
  const Files clean = built("ref.fa");
  EXPECT_TRUE(
      succeeded(index("ref.fa -o x $(kerrata inspect clean --json | sed -nE '/\"parameters\"/,/}/ "
                      "s/^ *\"(.*)\": ([0-9]+),?$/--x-set \\1=\\2/p' | tee given)")));
  EXPECT_NE(read_file(directory / "given").find("--x-set text.length=7305"), std::string::npos);
  EXPECT_TRUE(files("x") == clean);
}

TEST_F(Experiments, NoAcceptedValueChangesTheHits) {
  Random random(1);
  std::string text = repetitive_text(random, 3000);
  for (const char* unit : {"A", "CA", "ACG", "AAGT", "CA", "AACCT"}) {
    text += with_changes(random, tandem_repeat(unit, 200), 5, "ACGT") + random_text(random, 30);
  }
  std::vector<std::string> reads(150);
  for (std::string& read : reads) {
    read = text.substr(random() % (text.size() - 110), between(random, 30, 110));
    read = with_changes(random, read, between(random, 0, 3), "ACGT");
  }
  write_file(directory / "text.fa", fasta_of({text}));
  write_file(directory / "reads.fa", fasta_of(reads));
  const auto hits = [&](const std::string& index_options, const std::string& search_options) {
    return shell(
        fmt::format("rm -rf x; kerrata index text.fa -o x -t 1 --quiet {} && "
                    "timeout 100 kerrata search x -f reads.fa -k 3 -t 1 --quiet {} | sort",
                    index_options, search_options));
  };
  const std::string expected = hits("--x-set anchors=0", "--x-set scan=1").out;
  ASSERT_GT(expected.size(), 10'000U);

  // Each key is tried with the structure that it shapes, and with the keys drawn before it.
  const std::map<std::string, int> structures = {
      {"context", 1}, {"lce", 1}, {"short", 2}, {"suffix_array", 1}, {"suffix_errata", 3}};
  int accepted = 0;
  for (int round = 0; round < 2; ++round) {
    std::string options = "--x-set errata.least_group=4 --x-set errata.leaf_size=3";
    for (const auto& [name, range] : Plan::ranges()) {
      if (name.find('.') == std::string::npos || name.starts_with("tuning.") ||
          name.starts_with("shards."))
        continue;
      const auto structure = structures.find(name.substr(0, name.find('.')));
      const std::string more =
          fmt::format("{} --x-set {}={}", options, name, value_in(random, range.least, range.most));
      const Outcome outcome =
          hits(more, fmt::format("--x-set structure={}",
                                 structure == structures.end() ? 4 : structure->second));
      if (outcome.status == 2) continue;
      // A generous errata.bytes, say, may leave the index over its cap.
      if (failed_with(outcome, 1, "--index-size")) continue;
      ASSERT_TRUE(succeeded(outcome)) << more;
      ASSERT_TRUE(outcome.out == expected) << more;
      options = more;
      ++accepted;
    }
  }
  EXPECT_GT(accepted, 30);
}

}  // namespace
}  // namespace kerrata::test
