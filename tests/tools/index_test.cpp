#include <fmt/core.h>

#include "io/units.hpp"
#include "tests/tools/index_fixture.hpp"

namespace kerrata::test {
namespace {

using IndexCommand = IndexFixture;

TEST_F(IndexCommand, PrintsHelpAndItsVersion) {
  EXPECT_TRUE(
      says(shell("kerrata --version | grep -Ex 'kerrata [0-9]+(\\.[0-9]+){2}'"), "kerrata"));
  for (const char* command : {"", "index", "inspect"}) {
    EXPECT_TRUE(says(shell(fmt::format("kerrata {} --help | tail -3", command)), "Example:"));
  }
  EXPECT_TRUE(failed_with(shell("kerrata --help > /dev/full"), 1, "standard output"));
}

TEST_F(IndexCommand, RefusesAWrongCommandLine) {
  const Files before = files(".");
  EXPECT_TRUE(failed_with(shell("kerrata"), 2, "command is missing"));
  EXPECT_TRUE(failed_with(shell("kerrata $'in\\ndex'"), 2, "unknown command"));
  for (const auto& [arguments, words] :
       std::map<std::string, std::string>{{"ref.fa", "-o INDEX"},
                                          {"-o x", "REF is missing"},
                                          {"ref.fa -o", "--output"},
                                          {"ref.fa -o ''", "empty"},
                                          {"ref.fa -o x --fast", "unknown option --fast"},
                                          {"ref.fa -o x -k33", "0 to 32"},
                                          {"ref.fa -o x -k -1", "--mismatches"},
                                          {"ref.fa -o x -k 2x", "whole number"},
                                          {"ref.fa -o x -t 0", "--threads"},
                                          {"ref.fa -o x --memory 500", "unit"},
                                          {"ref.fa -o x --alphabet rna", "dna|protein|bytes"},
                                          {"ref.fa -o x --until end", "suffix_array"},
                                          {"ref.fa -o x --x-set a", "NAME=VALUE"}}) {
    EXPECT_TRUE(failed_with(index(arguments), 2, words)) << arguments;
  }
  EXPECT_TRUE(files(".") == before);
}

TEST_F(IndexCommand, RefusesWhatItCannotBuildAndLeavesNothing) {
  write_file(directory / "empty.fa", "");
  write_file(directory / "title.fa", ">a\n");
  write_file(directory / "protein.fa", ">p\nMKVLAAGIVEQFPLE\n");
  const Files before = files(".");
  for (const auto& [arguments, words] :
       std::map<std::string, std::string>{{"missing.fa", "missing.fa"},
                                          {"ref.fa empty.fa", "empty.fa"},
                                          {"title.fa", "no letters"},
                                          {"protein.fa", "protein"},
                                          {"ref.fa other.fa", "duplicate contig name 'c0'"},
                                          {"ref.fa --memory 20M", "needs --memory 85M"},
                                          {"ref.fa --index-size 1K", "--index-size"},
                                          {"ref.fa --tmp-dir no/such", "no/such"}}) {
    EXPECT_TRUE(failed_with(index("-o x " + arguments), 1, words)) << arguments;
  }
  EXPECT_TRUE(failed_with(index("ref.fa -o other.fa"), 1, "not a directory"));
  EXPECT_TRUE(failed_with(index("ref.fa -o . --force"), 1, "not an index"));
  EXPECT_TRUE(says(index("ref.fa -o x --dry-run --tmp-dir scratch"), "peak scratch"));
  EXPECT_TRUE(files(".") == before);
}

TEST_F(IndexCommand, GivesTheSameBytesHoweverItIsRun) {
  Random random(2);
  write_file(directory / "big.fa", fasta_of({repetitive_text(random, 300'000)}));
  const Files clean = built("big.fa -t 1");
  for (const char* arguments : {"big.fa -t 3 --memory 85M --tmp-dir scratch",
                                "<(sed '/>/!y/ACGT/acgt/; s/$/\\r/' big.fa | gzip) -t 2"}) {
    ASSERT_TRUE(succeeded(shell(fmt::format("rm -rf x; kerrata index -o x {}", arguments))));
    EXPECT_TRUE(files("x") == clean) << arguments;
  }
  EXPECT_FALSE(exists(directory / "scratch"));
}

// A list of suffixes, and a group of anchors, that outgrow the least memory.
TEST_F(IndexCommand, ForeseesTheScratchOfRepeats) {
  constexpr std::size_t kLength = 1'500'000;
  Random random(3);
  const std::string tandem = tandem_repeat(random_text(random, 7), kLength);
  for (const auto& [text, options] :
       {std::pair(std::string(kLength, 'A'), "--index-size 16M"),
        {with_changes(random, tandem, kLength / 100), "--index-size 8M"}}) {
    write_file(directory / "repeat.fa", fasta_of({text}));
    const auto size_in = [&](const char* more, const char* field, const char* arguments) {
      return parse_size(
          shell(fmt::format("kerrata index repeat.fa -o x --force --memory 85M -t1 {} {} 2>&1 | "
                            "awk '{} {{ printf $4 }}'",
                            arguments, more, field))
              .out);
    };
    const std::uint64_t foreseen = size_in("--dry-run", "/^peak scratch/", options);
    const std::uint64_t used = size_in("", "/^total/", options);
    EXPECT_GT(used, 3 * kLength);
    EXPECT_LE(used, foreseen * 5 / 4);
    EXPECT_LE(foreseen, 2 * used);
  }
}

TEST_F(IndexCommand, IsSilentWhenQuiet) {
  const Outcome outcome = index("ref.fa -o x --quiet");
  EXPECT_TRUE(succeeded(outcome));
  EXPECT_EQ(outcome.out + outcome.err, "");
}

TEST_F(IndexCommand, ResumesAndSaysWhyItRedoes) {
  ASSERT_TRUE(succeeded(index("other.fa -o x --until sync")));
  EXPECT_TRUE(failed_with(shell("kerrata inspect x"), 1, "unfinished"));
  EXPECT_TRUE(says(index("ref.fa -o x -k2 --until sync"), "sync: redoing, as the reference has"));
  EXPECT_TRUE(says(index("ref.fa -o x --until suffix_array"), "tuning.mismatches was 2"));
  flip("x/kerrata-unfinished/suffix_array.positions", 9);
  const Outcome last = index("<(cat ref.fa) -o x");
  EXPECT_TRUE(says(last, "sync: skipped"));
  EXPECT_TRUE(says(last, "suffix_array.positions is damaged"));
  EXPECT_TRUE(files("x") == built("ref.fa"));
}

TEST_F(IndexCommand, LeavesAFinishedIndexAloneAndRepairsADamagedOne) {
  ASSERT_TRUE(succeeded(index("ref.fa -o x")));
  const std::string listing = shell("ls -lia --full-time x | grep -v '[.][.]$'").out;
  EXPECT_TRUE(says(index("ref.fa -o x"), "nothing to do"));
  EXPECT_TRUE(failed_with(index("other.fa -o x"), 1, "--force"));
  EXPECT_TRUE(failed_with(index("ref.fa -o x -k1"), 1, "tuning.mismatches was 3"));
  EXPECT_EQ(shell("ls -lia --full-time x | grep -v '[.][.]$'").out, listing);

  const Files clean = files("x");
  flip("x/text.letters", 0);
  EXPECT_TRUE(says(index("ref.fa -o x"), "suffix_array: skipped"));
  EXPECT_TRUE(files("x") == clean);
  resize_file(directory / "x/manifest.json", 0);
  EXPECT_TRUE(failed_with(index("ref.fa -o x"), 1, "--force"));
  EXPECT_TRUE(succeeded(index("ref.fa -o x --force")));
  EXPECT_TRUE(files("x") == clean);
}

TEST_F(IndexCommand, LeavesAnIndexOfFormat1AloneUnlessForcedOrDamaged) {
  ASSERT_TRUE(succeeded(shell("cp -r '" KERRATA_SOURCE_DIR "/tests/pipeline/format_1' old")));
  const Files before = files("old");
  const std::string again = "old/dna.fa -o old/dna.idx -k 2 --read-length 40";
  EXPECT_TRUE(says(index(again), "nothing to do. It has format 1"));
  EXPECT_TRUE(
      says(index("<(tr T U < old/dna.fa) -o old/dna.idx -k2 --read-length 40"), "nothing to do"));
  EXPECT_TRUE(says(index(again + " --x-set context.bits=16"), "nothing to do"));
  EXPECT_TRUE(failed_with(index(again + " --x-set grid=0"), 1, "it has the stage grid"));
  EXPECT_TRUE(failed_with(index(again + " -k 1"), 1, "tuning.mismatches was 2"));
  EXPECT_TRUE(failed_with(index("ref.fa -o old/dna.idx"), 1, "the reference has changed"));
  EXPECT_TRUE(says(shell("kerrata inspect old/dna.idx"), "format version: 1"));
  EXPECT_TRUE(files("old") == before);

  const Files today = built("old/dna.fa -k 2 --read-length 40");
  ASSERT_TRUE(succeeded(shell("cp -r old/dna.idx forced")));
  EXPECT_TRUE(succeeded(index("old/dna.fa -o forced -k 2 --read-length 40 --force")));
  EXPECT_TRUE(files("forced") == today);
  flip("old/dna.idx/anchors.entries", 0);
  EXPECT_TRUE(says(index(again), "anchors: redoing, as it has format 1"));
  EXPECT_TRUE(files("old/dna.idx") == today);
}

TEST_F(IndexCommand, ReplacesOnlyItsOwnFiles) {
  ASSERT_TRUE(succeeded(index("ref.fa -o x")));
  write_file(directory / "x/text.notes", "mine");
  EXPECT_TRUE(failed_with(index("x/text.names -o x --force --alphabet bytes"), 2, "overwrite"));
  ASSERT_TRUE(succeeded(index("other.fa -o x --force --alphabet protein")));
  Files expected = built("other.fa --alphabet protein");
  expected["text.notes"] = "mine";
  EXPECT_TRUE(files("x") == expected);
}

// Opening the FIFO for writing returns once the first build, which then has its lock, reads it.
constexpr std::string_view kWaitingBuild =
    "mkfifo pipe; kerrata index pipe -o x & exec 3> pipe; rm pipe; ";

TEST_F(IndexCommand, RefusesASecondBuildOnlyWhileTheFirstLives) {
  const std::string start(kWaitingBuild);
  EXPECT_TRUE(failed_with(
      shell(start + "kerrata index ref.fa -o x; status=$?; disown; kill -KILL $!; exit $status"), 1,
      "another build"));
  EXPECT_TRUE(succeeded(index("ref.fa -o x")));
}

TEST_F(IndexCommand, StopsOnASignalEvenWhileItWaitsForInput) {
  EXPECT_TRUE(failed_with(shell(std::string(kWaitingBuild) + "kill $!; wait $!"), 1, "SIGTERM"));
  EXPECT_FALSE(exists(directory / "x"));
}

TEST_F(IndexCommand, TakesEachFileAsItIsInBytes) {
  ASSERT_TRUE(succeeded(
      shell("gzip -k other.fa; kerrata index ./ref.fa other.fa.gz -o x --alphabet bytes")));
  EXPECT_TRUE(says(shell("kerrata inspect x"),
                   fmt::format("ref.fa\t{}\nother.fa.gz\t{}\n", file_size(directory / "ref.fa"),
                               file_size(directory / "other.fa.gz"))));
}

TEST_F(IndexCommand, InspectGivesTheContigsAndTheTrueSize) {
  std::size_t bytes = 0;
  for (const auto& [name, content] : built("ref.fa")) bytes += content.size();
  const Outcome json = shell("mv clean moved; kerrata inspect moved --json --verify");
  EXPECT_TRUE(says(json, fmt::format("\n  \"bytes\": {},", bytes)));
  EXPECT_TRUE(says(json, "{\"name\": \"c1\", \"length\": 800}\n  ]\n}\n"));
  EXPECT_TRUE(says(shell("kerrata inspect moved"), "7,305 letters in 2 contigs"));
}

}  // namespace
}  // namespace kerrata::test
