// An index in shards and a budget of memory change nothing but which tie wins.
#include <fmt/core.h>

#include <algorithm>

#include "io/alignments/alignment_record.hpp"
#include "tests/stages/gaps/hard_contigs.hpp"
#include "tests/support/align_check.hpp"
#include "tools/library/kerrata/kerrata.hpp"

namespace kerrata::test {
namespace {

// What no choice among ties can change: for a tied read that a limit cuts, only its strata.
std::vector<std::string> outcome_of(const std::vector<SamRecord>& records, bool limited) {
  const bool tied = records[0].mapq == 0 || (records[0].flags & kPaired && records[1].mapq == 0);
  if (limited && (tied || records.size() > 2 || !(records[0].flags & kPaired))) {
    std::string summary =
        fmt::format("{} {} {}", records.size(), records[0].flags & (kProperPair | kUnaligned),
                    records[0].tags.contains("YF"));
    return {tied ? summary
                 : fmt::format("{} {} {} {}", summary, records[0].mapq, records[0].position,
                               records[0].cigar)};
  }
  std::vector<std::string> lines;
  for (const SamRecord& one : records) {
    if (tied && one.flags & kPaired && !(one.flags & kProperPair)) {
      lines.push_back(std::to_string(one.mapq));
    } else {
      lines.push_back(fmt::format("{} {} {} {} {} {}", one.flags & ~kSecondary, one.contig,
                                  one.position, one.mapq, one.cigar, one.mate_position));
    }
  }
  std::ranges::sort(lines);
  return lines;
}

class Shards : public testing::Test {
 protected:
  Shards() {
    EXPECT_TRUE(
        succeeded(directory.shell("kerrata index ref.fa -o shards.idx --x-set shards.letters=523 "
                                  "--x-set shards.overlap=64")));
    std::array<std::vector<std::string>, 2> files;
    const std::string text = contigs[0] + contigs[1] + contigs[2];
    for (std::size_t i = 0; i < 1300; ++i) {
      // Half of the fragments lie across the end of a shard.
      const std::string fragment =
          i % 2 == 0 ? piece_of(random, contigs, 200)
                     : text.substr(523 * between(random, 1, 5) - random() % 200, 200);
      const std::size_t length = between(random, 30, 110);
      const std::string tail = random_text(random, i % 9 == 0 ? 20 : 0);
      const auto changed = [&](const std::string& read) {
        return i % 3 == 0 ? with_edits(random, read, random() % 5)
                          : with_changes(random, read, random() % 4);
      };
      files[0].push_back(changed(fragment.substr(0, length)) + tail);
      files[1].push_back(reverse_complement_of(changed(fragment.substr(200 - length))));
    }
    write_file(directory / "1.fq", fastq_of(files[0]));
    write_file(directory / "2.fq", fastq_of(files[1]));
    directory.shell("head -n 600 1.fq > few1.fq; head -n 600 2.fq > few2.fq");
  }

  Outcome sharded(const std::string& arguments) const {
    return directory.shell("kerrata align shards.idx " + arguments);
  }

  void expect_the_same(const std::string& arguments, bool limited) const {
    const Outcome outcome = sharded(arguments);
    ASSERT_TRUE(succeeded(outcome)) << arguments;
    const auto ours = records_by_read(outcome.out);
    const auto plain = records_by_read(directory.align(arguments));
    ASSERT_EQ(ours.size(), plain.size());
    for (std::size_t i = 0; i < plain.size(); ++i) {
      ASSERT_EQ(outcome_of(ours[i], limited), outcome_of(plain[i], limited))
          << arguments << ", read " << i;
    }
  }

  Random random{61};
  const std::vector<std::string> contigs = hard_contigs(random);
  const AlignDirectory directory{contigs};
};

TEST_F(Shards, GiveTheHitsAndMapqsOfOneIndex) {
  for (const std::string rules :
       {"-k3", "-k 6% --indels", "-k2 --clip 25 --strand forward", "--preset genomic"}) {
    for (const std::string reads :
         {"few1.fq ", "few1.fq few2.fq --max-insert 220 --min-insert 190 "}) {
      expect_the_same(reads + rules + " --report all", false);
      expect_the_same(reads + rules + " --report strata --drop-above 9", false);
      expect_the_same(reads + rules, true);
    }
  }
}

TEST_F(Shards, TakeReadsFromAPipeInManyBatchesOnAnyThreads) {
  const std::string options = " --preset genomic --keep-tags --stats s.json";
  const Outcome whole = sharded("1.fq 2.fq -t1" + options);
  const Outcome batches =
      sharded("<(cat 1.fq) <(cat 2.fq) -t2 --x-set batch=1 --memory 60M" + options);
  ASSERT_TRUE(succeeded(batches));
  EXPECT_EQ(records_by_read(whole.out).size(), 1300U);
  EXPECT_TRUE(without_header(batches.out) == without_header(whole.out));
  EXPECT_NE(batches.err.find("streamed in 7 shards"), std::string::npos) << batches.err;
  EXPECT_EQ(whole.err.find("streamed"), std::string::npos);
  EXPECT_TRUE(succeeded(sharded("/dev/null")));
}

TEST_F(Shards, ServeSearchAndTheLibrary) {
  const std::string pattern = contigs[0].substr(500, 90);
  for (const std::string options :
       {"-k3", "-k2 --indels", "-k1 --count", "-k3 --max-indels 1 --pam NG"}) {
    const std::string rest =
        fmt::format(".idx {} ACGTNNAC {} {}", pattern, pattern.substr(10, 20), options);
    const Outcome ours = directory.shell("kerrata search shards" + rest);
    EXPECT_FALSE(ours.out.empty());
    EXPECT_TRUE(ours.out == directory.shell("kerrata search ref" + rest).out) << options;
  }
  const auto starts = [&](const char* index) {
    std::vector<std::uint64_t> all;
    for (const Match& match : Finder(directory / index).find(pattern.substr(15, 12), 3))
      all.push_back(match.start);
    return all;
  };
  EXPECT_EQ(starts("shards.idx"), starts("ref.idx"));
  EXPECT_FALSE(starts("ref.idx").empty());
}

TEST_F(Shards, RefuseTooLittleMemoryOrScratchAndLeaveNothing) {
  const Outcome refused = sharded("1.fq --memory 30M");
  ASSERT_TRUE(failed_with(refused, 2, "which needs 43M"));
  EXPECT_NE(sharded("1.fq --memory 43M -t4").err.find("room for 1 of the 4 threads"),
            std::string::npos);
  EXPECT_TRUE(failed_with(directory.shell("kerrata search ref.idx ACGT --memory 20M"), 2,
                          "which needs 27M"));
  EXPECT_TRUE(failed_with(sharded("1.fq --tmp-dir nowhere"), 1, "nowhere"));
  EXPECT_TRUE(failed_with(
      directory.shell("mkdir out; ulimit -f 100; kerrata align shards.idx 1.fq -o out/a.bam"), 1,
      "cannot write a scratch file"));
  EXPECT_TRUE(std::filesystem::is_empty(directory / "out"));
}

// Each mate has hits on both strands, and too many to scan beside.
TEST(ShardedPairs, JoinCrowdsStrandByStrandAndNeedNothingUnrehearsed) {
  Random random(62);
  const std::string text =
      with_changes(random, tandem_repeat("AT", 500), 12) + random_text(random, 100);
  const AlignDirectory directory({text});
  ASSERT_TRUE(
      succeeded(directory.shell("kerrata index ref.fa -o shards.idx --x-set shards.letters=300")));
  const PairLibrary library{"fr", 40, 200};
  MateReads mates;
  while (mates[0].size() < 60) {
    for (auto& reads : mates)
      reads.push_back(with_changes(random, text.substr(random() % 460, 40), random() % 4));
  }
  for (const bool indels : {false, true}) {
    const AlignCheck check(directory, {.k = 2, .indels = indels}, library, mates);
    check.run({"all", 20}, {"shards.idx"});
    check.run({"best"}, {"shards.idx"});
  }
}

}  // namespace
}  // namespace kerrata::test
