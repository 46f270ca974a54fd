#include <fmt/core.h>

#include <csignal>

#include "pipeline/index.hpp"
#include "tests/tools/index_fixture.hpp"

namespace kerrata::test {
namespace {

class IndexParts : public IndexFixture {
 protected:
  // Runs the shares all at once, and then the job that joins them.
  Files built_in_parts(const std::string& arguments, int count) const {
    EXPECT_TRUE(
        says(shell(fmt::format("rm -rf x; seq {1} -1 1 | xargs -P {1} -I @ kerrata index {0} "
                               "-o x --quiet -t 1 --part @/{1} && kerrata index {0} -o x",
                               arguments, count)),
             fmt::format("Joining {} shares", count)));
    return files("x");
  }
};

TEST_F(IndexParts, GiveTheBytesOfOneJob) {
  write_file(directory / "same.fa", fasta_of({std::string(3000, 'A')}));
  for (const auto& [arguments, count] : std::map<std::string, int>{
           {"ref.fa", 3},
           {"ref.fa -k 1", 1},
           {"ref.fa --index-size 40K --x-set anchors.most_narrow=4", 4},
           {"ref.fa --x-set suffix_array.directory_letters=1 --x-set suffix_array.sampling=3", 7},
           {"ref.fa --x-set suffix_array.directory_letters=10", 2},
           {"ref.fa --alphabet bytes -k 1", 3},
           {"same.fa", 3},
           {"ref.fa --x-set shards.letters=2000", 3},
           {"ref.fa --x-set shards.letters=4000", 3}}) {
    EXPECT_TRUE(built_in_parts(arguments, count) == built(arguments)) << arguments;
  }
}

TEST_F(IndexParts, TheLastJobNamesEachShareThatItCannotUse) {
  ASSERT_TRUE(
      succeeded(shell("for i in 1 2; do kerrata index ref.fa -o x --part $i/5; done; "
                      "kerrata index ref.fa -o x --part 3/5 --until sync && "
                      "kerrata index ref.fa -o x --part 4/5 -k 2")));
  flip("x/kerrata-shares/2-of-5/anchors.wide", 0);
  const Outcome early = index("ref.fa -o x");
  for (const char* words :
       {"needs --part 2/5 (", "anchors.wide is damaged", "3/5 (it is unfinished)",
        "4/5 (tuning.mismatches was 2", "5/5 (it is missing)"}) {
    EXPECT_TRUE(failed_with(early, 1, words));
  }
  EXPECT_TRUE(failed_with(index("ref.fa -o x --force"), 1, "5/5"));
  EXPECT_TRUE(failed_with(shell("kerrata search x ACGT"), 1, "not a finished index"));

  EXPECT_TRUE(says(index("ref.fa -o x --part 1/5"), "nothing to do"));
  ASSERT_TRUE(succeeded(shell("for i in 2 3 4 5; do kerrata index ref.fa -o x --part $i/5; done")));
  EXPECT_TRUE(says(index("ref.fa -o x --until context"), "Joining"));
  EXPECT_TRUE(says(index("ref.fa -o x"), "Joining"));
  EXPECT_TRUE(files("x") == built("ref.fa"));
}

TEST_F(IndexParts, AShareThatIsKilledOrRunsOutOfDiskIsRunAgain) {
  ASSERT_TRUE(succeeded(index("ref.fa -o x --part 1/2")));
  for (const int write : {3, 35, 20, 9}) {
    const Outcome stopped = shell(fmt::format(
        "FAULT_WRITE={} FAULT_SIGNAL={} exec kerrata_with_faults index ref.fa -o x --part 2/2",
        write, write % 2 * SIGKILL));
    EXPECT_NE(stopped.status, 0) << write;
    EXPECT_TRUE(failed_with(index("ref.fa -o x"), 1, "--part 2/2"));
  }
  ASSERT_TRUE(
      succeeded(shell("kerrata index ref.fa -o x --part 2/2 && kerrata index ref.fa -o x")));
  EXPECT_TRUE(files("x") == built("ref.fa"));
}

TEST_F(IndexParts, LeaveAFinishedIndexAloneUntilTheLastJobIsForced) {
  const Files before = built("ref.fa");
  EXPECT_TRUE(says(index("ref.fa -o clean --part 1/2"), "nothing to do"));
  EXPECT_TRUE(failed_with(index("other.fa -o clean --part 1/2"), 1, "--force"));
  EXPECT_TRUE(files("clean") == before);
  ASSERT_TRUE(succeeded(
      shell("mv clean x; for i in 1 2; do kerrata index other.fa -o x --force --part $i/2; done")));
  EXPECT_TRUE(says(shell("kerrata inspect x --verify"), "7,305 letters"));
  EXPECT_TRUE(says(index("other.fa -o x --force"), "Joining"));
  EXPECT_TRUE(files("x") == built("other.fa"));
  for (const char* share : {"0/2", "3/2", "2", "1/401", "a/b"})
    EXPECT_TRUE(failed_with(index(fmt::format("ref.fa -o y --part {}", share)), 2, "I/N"));
}

using IndexShards = IndexFixture;

std::string letters_of(const StageSet& stages, std::uint64_t begin, std::uint64_t end) {
  const TextView text(stages["text"]);
  std::string letters;
  for (; begin < std::min(end, text.size()); ++begin)
    letters += text.in_one_segment(begin, 1) ? decode(text.alphabet(), text.letter(begin)) : '-';
  return letters;
}

TEST_F(IndexShards, HoldTheTextInOverlappingStretches) {
  for (const std::string alphabet : {"dna", "protein", "bytes"}) {
    built("ref.fa -k 1 --x-set shards.letters=3001 --x-set shards.overlap=70 --alphabet " +
          alphabet);
    const Index index = open_index(directory / "clean");
    EXPECT_FALSE(index.stages.has("suffix_array"));
    EXPECT_EQ(index.stages.shard_overlap(), 70);
    std::uint64_t end = 0;
    for (const Shard& shard : index.stages.shards()) {
      EXPECT_EQ(shard.begin, std::exchange(end, shard.end));
      shard.stages.load();
      shard.stages.release();
      EXPECT_EQ(letters_of(shard.stages, 0, UINT64_MAX),
                letters_of(index.stages, shard.begin, shard.end + 70));
      EXPECT_EQ(shard.stages.has("anchors"), alphabet == "dna");
    }
    EXPECT_EQ(end, index.plan.text.length);
  }
}

TEST_F(IndexShards, AreMadeOnlyIfTheIndexIsTooLargeForTheMemory) {
  Random random(1);
  write_file(directory / "big.fa",
             fasta_of({repetitive_text(random, 50'000) + random_text(random, 950'000)}));
  EXPECT_TRUE(failed_with(index("big.fa -o x --align-memory 64M"), 1, "give --align-memory 66M"));
  EXPECT_TRUE(failed_with(
      index("big.fa -o x --align-memory 66M --x-set shards.overlap=64 --index-size 300K"), 1,
      "give --index-size"));
  for (const auto& [mebibytes, count] : std::map<std::uint64_t, std::size_t>{{66, 2}, {68, 0}}) {
    built(fmt::format("big.fa --align-memory {}M", mebibytes));
    const Index index = open_index(directory / "clean");
    ASSERT_EQ(index.stages.shards().size(), count);
    EXPECT_LE(index.stages.bytes(), index_room(mebibytes << 20));
    for (const Shard& shard : index.stages.shards())
      EXPECT_LE(shard.stages.bytes(), index_room(mebibytes << 20));
  }
}

TEST_F(IndexShards, AreVerifiedResumedAndRepairedOneByOne) {
  const std::string arguments = "ref.fa --x-set shards.letters=3000";
  const Files clean = built(arguments);
  flip("clean/shard_1.anchors.entries", 0);
  EXPECT_TRUE(failed_with(shell("kerrata inspect clean --verify"), 1, "shard_1.anchors.entries"));
  const Outcome repair = index(arguments + " -o clean");
  EXPECT_TRUE(says(repair, "shard_0: skipped"));
  EXPECT_TRUE(says(repair, "shard_1: redoing"));
  EXPECT_TRUE(files("clean") == clean);
  EXPECT_TRUE(says(shell("ulimit -Sn 40; kerrata inspect clean --verify"), "cut into 3 shards"));
  EXPECT_TRUE(failed_with(index(arguments + " -o clean --x-set grid=0"), 1, "shards.switches"));

  ASSERT_TRUE(succeeded(index(arguments + " -o x --part 1/2")));
  EXPECT_TRUE(failed_with(shell("kerrata inspect x/kerrata-shares/1-of-2"), 1, "one share"));
}

}  // namespace
}  // namespace kerrata::test
