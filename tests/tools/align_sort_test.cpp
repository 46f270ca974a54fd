// `kerrata align --sort`, lanes and --part.
#include <fmt/format.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/support/alignments.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

using Lines = std::vector<std::string>;

Lines lines_of(const std::string& sam) {
  Lines lines;
  std::istringstream text(without_header(sam));
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

Lines by_coordinate(Lines lines) {
  std::multimap<std::tuple<bool, std::string, std::int64_t>, std::string>
      sorted;  // which is stable
  for (std::string& line : lines) {
    std::string skipped, contig;
    std::int64_t position = 0;
    std::istringstream(line) >> skipped >> skipped >> contig >> position;
    sorted.emplace(std::tuple(contig == "*", contig, position), std::move(line));
  }
  lines.clear();
  for (auto& [place, line] : sorted) lines.push_back(std::move(line));
  return lines;
}

// Pairs from anywhere in two contigs that share a repeat. Every fifth second mate is foreign, and
// every tenth first one.
class AlignLanes : public testing::Test {
 protected:
  AlignLanes() {
    std::array<Lines, 2> files;
    for (int i = 0; i < 600; ++i) {
      const std::string& contig = directory.contigs()[random() % 2];
      const std::string fragment = contig.substr(between(random, 0, contig.size() - 150), 150);
      files[0].push_back(i % 10 == 0 ? random_text(random, 50) : fragment.substr(0, 50));
      files[1].push_back(i % 5 == 0 ? random_text(random, 50)
                                    : reverse_complement_of(fragment).substr(0, 50));
    }
    write_file(directory / "1.fq", fastq_of(files[0]));
    write_file(directory / "2.fq", fastq_of(files[1]));
  }

  Lines records(const std::string& arguments) const { return lines_of(directory.align(arguments)); }
  Outcome align(const std::string& arguments) const {
    return directory.shell("kerrata align ref.idx " + arguments);
  }
  std::string outputs() const { return directory.shell("ls -A out").out; }

  Random random{17};
  const std::string repeat = random_text(random, 300);
  const AlignDirectory directory{
      {random_text(random, 500) + repeat + repeat, repeat + random_text(random, 300)},
      "--read-length 50"};
};

using AlignSort = AlignLanes;

TEST_F(AlignSort, GivesTheSameRecordsByCoordinateWithTiesInInputOrder) {
  for (const std::string input : {"1.fq --report all", "1.fq 2.fq --report all", "/dev/null"}) {
    const Lines expected = by_coordinate(records(input));
    for (const std::string name : {"s.sam", "s.sam.gz", "s.bam", "s.cram"}) {
      directory.align(fmt::format("{} --sort -t3 -o {}", input, name));
      const std::string sam = decode(directory / name, directory / "ref.fa");
      EXPECT_TRUE(sam.starts_with("@HD\tVN:1.6\tSO:coordinate\n"));
      EXPECT_TRUE(lines_of(sam) == expected) << input << ' ' << name;
    }
    EXPECT_EQ(directory.shell("ls s.*.*i").out, "s.bam.bai\ns.cram.crai\n");
    const auto on_c1 = [](const std::string& line) {
      return records_by_read(line)[0][0].contig == "c1";
    };
    for (const char* name : {"s.bam", "s.cram"}) {
      EXPECT_EQ(std::ssize(names_in_region(directory / name, "c1")),
                std::ranges::count_if(expected, on_c1));
    }
  }
}

TEST_F(AlignSort, GivesTheSameThroughScratchInTheLeastMemoryThatItAsksFor) {
  const Outcome refused = align("1.fq --sort -t2 --memory 1M");
  ASSERT_TRUE(failed_with(refused, 2, "this index, which needs "));
  const std::string least =
      std::to_string(std::stoi(refused.err.substr(refused.err.rfind(' '))) + 10) +
      "M";  // for a second thread
  directory.shell("mkdir out; sed \"1~4s/$/ CO:Z:$(printf %05000d 7)/\" 1.fq > long.fq");
  const std::string input = "long.fq --keep-tags --report all -t2";
  const std::string tight = fmt::format("{} --sort --tmp-dir out --memory {}", input, least);
  const Lines expected = by_coordinate(records(input));
  EXPECT_TRUE(records(tight) == expected);
  directory.align(tight + " -O bam > piped.bam");
  EXPECT_TRUE(lines_of(decode(directory / "piped.bam")) == expected);

  EXPECT_TRUE(
      failed_with(directory.shell("ulimit -f 1000; kerrata align ref.idx -o out/s.bam " + tight), 1,
                  "cannot write a scratch file in out"));
  EXPECT_TRUE(failed_with(align("1.fq --sort --tmp-dir missing"), 1, "missing"));
  EXPECT_EQ(outputs(), "");
}

TEST_F(AlignSort, AKillOrAFullDiskAtAnyWriteLeavesNothing) {
  directory.shell("mkdir out");
  for (const int signal : {0, SIGKILL}) {
    int write = 1;
    for (;; ++write) {
      const Outcome outcome = directory.shell(fmt::format(
          "FAULT_WRITE={} FAULT_SIGNAL={} exec kerrata_with_faults align ref.idx 1.fq 2.fq --sort "
          "-o out/s.bam --stats out/s.json",
          write, signal));
      if (outcome.status == 0) break;
      ASSERT_TRUE(signal != 0 || failed_with(outcome, 1, "No space left")) << outcome.err;
      ASSERT_EQ(outputs(), "") << "write " << write;
    }
    EXPECT_GT(write, 5);
    EXPECT_EQ(outputs(), "s.bam\ns.bam.bai\ns.json\n");
    directory.shell("rm out/*");
  }
}

TEST_F(AlignSort, ReplacesAnOldIndexOfEitherKindButNeverAnInput) {
  directory.shell("mkdir out; touch out/s.bam out/s.bam.bai out/s.bam.csi; cp 1.fq in.bam.bai");
  directory.align("1.fq --sort -o out/s.bam");
  EXPECT_EQ(outputs(), "s.bam\ns.bam.bai\n");
  EXPECT_EQ(names_in_region(directory / "out/s.bam", "*").size(), 60U);
  EXPECT_TRUE(failed_with(align("in.bam.bai --sort -o in.bam"), 2, "overwrite"));
}

TEST_F(AlignLanes, FollowOneAnotherEachWithItsReadGroup) {
  directory.shell("xz < 1.fq > 1.xz; gzip < 2.fq > 2.gz; mkfifo p q");
  const auto group = [](char id) { return fmt::format(" --read-group '@RG\\tID:{}' ", id); };
  Lines expected;
  for (const std::string& lane :
       {"2.fq" + group('a'), "1.fq 2.fq" + group('b'), "1.fq" + group('c')}) {
    std::ranges::copy(records(lane), std::back_inserter(expected));
  }
  const std::string groups = group('a') + group('b') + group('c');
  const std::string sam =
      directory.align("-U 2.gz -1 1.xz -U 1.fq -2 2.fq --stats s.json" + groups);
  EXPECT_TRUE(lines_of(sam) == expected);
  EXPECT_EQ(occurrences(sam, "\n@RG\tID:a\n@RG\tID:b\n@RG\tID:c\n"), 1U);
  const auto stats = nlohmann::json::parse(read_file(directory / "s.json"));
  EXPECT_EQ(stats.at("reads"), 2400);
  EXPECT_EQ(stats.at("pairs"), 600);

  const Outcome piped = directory.shell(
      "(cat 2.fq > p; cat 1.fq > q) & timeout 100 kerrata align ref.idx -U p -1 1.fq -2 2.fq -U q" +
      groups);
  EXPECT_TRUE(lines_of(piped.out) == expected) << piped.err;
  EXPECT_EQ(occurrences(directory.align("-U 1.fq -U /dev/null -U 2.fq" + group('a')), "RG:Z:a"),
            1200U);
  EXPECT_EQ(occurrences(directory.align("1.fq" + groups), "RG:Z:c"), 600U);
}

TEST_F(AlignLanes, AreCheckedBeforeAnyIsAligned) {
  for (const char* arguments :
       {"", "-1 1.fq", "-2 2.fq", "-U 1.fq 2.fq", "-1 1.fq -2 2.fq --interleaved", "-U - -U -",
        "-U 1.fq -U 2.fq -o 2.fq", "1.fq --part 0/2", "1.fq --part 3/2", "1.fq --part 2",
        "-U 1.fq -U 2.fq -U ref.fa --read-group '@RG\\tID:a' --read-group '@RG\\tID:b'",
        "-U 1.fq -U 2.fq --read-group '@RG\\tID:a' --read-group '@RG\\tID:a\\tSM:x'"}) {
    EXPECT_TRUE(failed_with(align(arguments), 2, "")) << arguments;
  }
  for (const char* file : {"lost.fq", "ref.idx/manifest.json"}) {
    const Outcome outcome = align(fmt::format("-U 1.fq -U {}", file));
    EXPECT_TRUE(failed_with(outcome, 1, file));
    EXPECT_EQ(outcome.out, "");
  }
  EXPECT_EQ(occurrences(align("-U 1.fq -U ./1.fq").err, "aligned twice"), 1U);
}

TEST_F(AlignLanes, PartsHoldEachReadOrPairOnceInAnyFormat) {
  directory.shell("bzip2 < 1.fq > 1.bz2; zstd < 2.fq > 2.zst; fold -w 30 1.fq > wrapped.fq");
  directory.align("1.fq 2.fq -o pairs.bam");
  for (const std::string input :
       {"wrapped.fq", "1.bz2 2.zst", "pairs.bam", "-U 2.zst -1 1.fq -2 2.fq", "- < 1.fq"}) {
    Lines whole = records(input);
    Lines together;
    for (int part = 1; part <= 7; ++part) {
      const Lines share = records(fmt::format("{} --part {}/7", input, part));
      EXPECT_NEAR(share.size(), whole.size() / 7.0, 3) << input;
      std::ranges::copy(share, std::back_inserter(together));
    }
    std::ranges::sort(whole);
    std::ranges::sort(together);
    EXPECT_TRUE(together == whole) << input;
  }
  EXPECT_TRUE(records("1.fq --part 601/700").empty());
}

}  // namespace
}  // namespace kerrata::test
