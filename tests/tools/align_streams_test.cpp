// `kerrata align` among pipes, terminals and OpenMP's settings.
#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <thread>

#include "tests/support/alignments.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

class AlignStreams : public testing::Test {
 protected:
  AlignStreams() {
    std::vector<std::string> reads(2000);
    for (std::string& read : reads) read = random_text(random, 100);
    write_file(directory / "r.fq", fastq_of(reads));
  }

  Random random{9};
  const AlignDirectory directory{{random_text(random, 500)}};
};

TEST_F(AlignStreams, OneWriterMayFillTwoPipesInAnyOrder) {
  // Long comments make each file larger than what is held in memory.
  ASSERT_TRUE(succeeded(directory.shell(fmt::format(
      "sed '1~4s/$/ {}/' r.fq > 1.fq; cp 1.fq 2.fq; mkfifo p1 p2", std::string(6000, 'x')))));
  const std::string expected = without_header(directory.align("1.fq 2.fq"));
  for (const char* writer :
       {"cat 1.fq > p1; cat 2.fq > p2", "cat 2.fq > p2; cat 1.fq > p1",
        "exec 4> p2 3> p1; head -4000 2.fq >&4; cat 1.fq >&3; tail -4000 2.fq >&4"}) {
    const Outcome outcome =
        directory.shell(fmt::format("({}) & timeout 100 kerrata align ref.idx p1 p2", writer));
    EXPECT_TRUE(succeeded(outcome)) << writer;
    EXPECT_TRUE(without_header(outcome.out) == expected) << writer;
  }
}

// Opening /dev/fd/N would give a pipe that blocks, so the shell passes on the descriptor itself.
TEST_F(AlignStreams, WaitsOnPipesThatDoNotBlock) {
  const std::string expected = without_header(directory.align("r.fq"));
  for (const std::string format : {"sam", "bam", "cram"}) {
    int in[2];
    int out[2];
    ASSERT_EQ(pipe(in) | pipe(out), 0);
    ASSERT_EQ(fcntl(in[0], F_SETFL, O_NONBLOCK) | fcntl(out[1], F_SETFL, O_NONBLOCK), 0);
    ASSERT_GT(fcntl(out[1], F_SETPIPE_SZ, 4096), 0);
    ASSERT_EQ(fcntl(in[1], F_SETFD, FD_CLOEXEC), 0);
    std::string written;
    std::thread slow_partner([&] {
      const std::string reads = read_file(directory / "r.fq");
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      std::jthread feeder([&] {
        EXPECT_EQ(write(in[1], reads.data(), reads.size()), std::ssize(reads));
        close(in[1]);
      });
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      char piece[512];
      for (ssize_t size; (size = read(out[0], piece, sizeof piece)) > 0;)
        written.append(piece, size);
    });
    directory.align(fmt::format("- -O {} <&{} >&{}", format, in[0], out[1]));
    for (const int end : {in[0], out[1]}) close(end);
    slow_partner.join();
    close(out[0]);
    write_file(directory / "out", written);
    EXPECT_TRUE(without_header(decode(directory / "out", directory / "ref.fa")) == expected)
        << format;
  }
}

TEST_F(AlignStreams, BinaryOutputIsNotWrittenToATerminal) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  ASSERT_EQ(grantpt(terminal) | unlockpt(terminal), 0);
  for (const char* format : {"bam", "cram"}) {
    const std::string command =
        fmt::format("kerrata align ref.idx /dev/null -O {} > {}", format, ptsname(terminal));
    EXPECT_TRUE(failed_with(directory.shell(command), 2, "not written to a terminal"));
  }
  close(terminal);
}

class AlignThreads : public AlignStreams {
 protected:
  // The CPUs that each thread may use, a line each. Writing the reads ends only once most of them
  // have been taken, and so once all threads have started.
  std::string cpus_of_threads(const std::string& environment, const std::string& arguments) const {
    const Outcome outcome = directory.shell(fmt::format(
        R"sh(rm -f slow; mkfifo slow; {} kerrata align ref.idx slow -o /dev/null {} & exec 3> slow
             gzip -1 < r.fq > r.gz; for i in {{1..20}}; do cat r.gz; done >&3
             grep -h Cpus_allowed: /proc/$!/task/*/status; exec 3>&-; wait $!)sh",
        environment, arguments));
    EXPECT_TRUE(succeeded(outcome));
    return outcome.out;
  }
};

TEST_F(AlignThreads, OmpNumThreadsIsTheDefault) {
  const auto threads = [&](const char* environment, const char* arguments) {
    return occurrences(cpus_of_threads(environment, arguments), "\n");
  };
  EXPECT_EQ(threads("OMP_NUM_THREADS=7", ""), threads("", "-t7"));
  EXPECT_EQ(threads("OMP_NUM_THREADS=7", "-t3") + 4, threads("", "-t7"));
}

TEST_F(AlignThreads, CompressionHasNoneOfItsOwn) {
  // One more sleeps until it has to verify the index.
  EXPECT_EQ(occurrences(cpus_of_threads("", "-t3 -O bam --unaligned u.gz"), "\n"), 3U + 1);
}

TEST_F(AlignThreads, HelpersAreNotBoundWithOpenMp) {
  if (directory.shell("env -u OMP_NUM_THREADS nproc").out == "1\n") GTEST_SKIP() << "one CPU";
  if (!std::filesystem::exists("/sys/devices/system/cpu"))
    GTEST_SKIP() << "OpenMP needs /sys to bind";
  const std::string all = directory.shell("grep Cpus_allowed: /proc/self/status").out;
  const std::string cpus = cpus_of_threads("OMP_PROC_BIND=true OMP_PLACES=threads", "-t2 -O cram");
  // OpenMP's two are bound, and so is the one that sleeps until it has to verify the index.
  EXPECT_EQ(occurrences(cpus, "\n") - occurrences(cpus, all), 3U) << cpus;
  EXPECT_GT(occurrences(cpus, all), 0U);
}

}  // namespace
}  // namespace kerrata::test
