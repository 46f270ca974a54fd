#include <fmt/core.h>
#include <unistd.h>

#include <csignal>

#include "pipeline/build/manifest.hpp"
#include "tests/tools/index_fixture.hpp"

namespace kerrata::test {
namespace {

class IndexFaults : public IndexFixture {
 protected:
  // Stops the build twice inside each stage, at a random write, and resumes it.
  void expect_resumption(int signal) {
    const Files clean = built("ref.fa");
    const Manifest manifest = read_manifest(directory / "clean/manifest.json");
    Random random(signal);
    for (const StageRecord& stage : manifest.stages) {
      for (int stop = 0; stop < 2; ++stop) {
        // Each file is written, synced and renamed; so is the list of finished stages, last.
        const std::size_t write = between(random, 1, 3 * stage.files.size() + 4);
        SCOPED_TRACE(fmt::format("signal and seed {}, {}, write {}", signal, stage.name, write));
        const Outcome stopped = faulty("ref.fa", write, signal);
        if (signal == SIGKILL) {
          ASSERT_EQ(stopped.status, 128 + SIGKILL);
        } else {
          ASSERT_TRUE(failed_with(stopped, 1, "No space left"));
          ASSERT_EQ(shell("find . -name '*.tmp'").out, "");
        }
      }
      ASSERT_TRUE(says(index("ref.fa -o x --until " + stage.name), stage.name + ": building"));
    }
    EXPECT_TRUE(files("x") == clean);
  }

  Outcome faulty(std::string_view arguments, std::size_t write, int signal) const {
    return shell(
        fmt::format("FAULT_WRITE={} FAULT_SIGNAL={} exec kerrata_with_faults index -o x {}", write,
                    signal, arguments));
  }
};

TEST_F(IndexFaults, ResumesAfterAFullDisk) { expect_resumption(0); }
TEST_F(IndexFaults, ResumesAfterAKill) { expect_resumption(SIGKILL); }

TEST_F(IndexFaults, KeepsFinishedStagesAfterAnInterruptOrAFileSizeLimit) {
  EXPECT_TRUE(failed_with(faulty("ref.fa", 30, SIGINT), 1, "SIGINT"));
  EXPECT_TRUE(failed_with(shell("ulimit -f 8; kerrata index ref.fa -o x"), 1, "File too large"));
  EXPECT_EQ(shell("find . -name '*.tmp'").out, "");
  EXPECT_TRUE(says(index("ref.fa -o x"), "text: skipped"));
  EXPECT_TRUE(files("x") == built("ref.fa"));
}

TEST_F(IndexFaults, SomeWholeIndexServesAtEveryMomentOfAReplacement) {
  const Files replacement = built("other.fa");
  const Manifest manifest = read_manifest(directory / "clean/manifest.json");
  const std::string last_but_one = manifest.stages.end()[-2].name;
  ASSERT_TRUE(succeeded(index("ref.fa -o old")));
  ASSERT_TRUE(succeeded(index("other.fa -o old --force --until " + last_but_one)));
  std::map<bool, int> times_new;
  // Starts past the last stage's own files.
  for (std::size_t write = 3 * manifest.stages.back().files.size() + 4;; ++write) {
    SCOPED_TRACE(fmt::format("write {}", write));
    ASSERT_TRUE(succeeded(shell("rm -rf x; cp -r old x")));
    const Outcome killed = faulty("other.fa --force", write, SIGKILL);
    if (killed.status != 128 + SIGKILL) break;
    const Outcome seen = shell("kerrata inspect x --verify");
    ASSERT_TRUE(succeeded(seen));
    ++times_new[seen.out.find("c0\t900") != std::string::npos];
    ASSERT_TRUE(succeeded(index("other.fa -o x --force")));
    ASSERT_TRUE(files("x") == replacement);
  }
  EXPECT_GT(times_new[false], 1);
  EXPECT_GT(times_new[true], 1);
}

TEST_F(IndexFaults, EveryCutOrChangedFileIsRefusedByName) {
  Random random(3);
  for (const auto& [name, bytes] : built("ref.fa")) {
    SCOPED_TRACE(name);
    const std::string path = "clean/" + name;
    flip(path, random() % bytes.size());
    EXPECT_TRUE(failed_with(shell("kerrata inspect clean --verify"), 1, name));
    resize_file(directory / path, random() % bytes.size());
    EXPECT_TRUE(failed_with(shell("kerrata inspect clean"), 1, name));
    write_file(directory / path, bytes);
  }
  EXPECT_TRUE(failed_with(shell("rm clean/text.gaps; kerrata inspect clean"), 1, "text.gaps"));
  EXPECT_TRUE(failed_with(shell("kerrata inspect missing"), 1, "missing"));
  EXPECT_TRUE(failed_with(shell("kerrata inspect ref.fa"), 1, "not an index"));
}

#ifndef __SANITIZE_ADDRESS__  // which itself reserves terabytes
TEST_F(IndexFaults, ALimitOnAddressesLowersTheBudget) {
  ASSERT_TRUE(succeeded(shell("ulimit -v 1000000; kerrata index ref.fa -o x -t 2")));
  EXPECT_TRUE(files("x") == built("ref.fa"));
}
#endif

TEST_F(IndexFaults, NoOpenFileIsRenamed) {
  ASSERT_TRUE(
      succeeded(shell("export FAULT_OPEN_RENAME=1; kerrata_with_faults index ref.fa -o x &&"
                      "kerrata_with_faults align x other.fa -o out.bam")));
  EXPECT_TRUE(files("x") == built("ref.fa"));
}

TEST_F(IndexFaults, ARunningBuildLocksARegularFileThatItMayWrite) {
  // The first build has its lock by the time that it reads.
  const Outcome outcome = shell(R"sh(
      mkfifo slow; kerrata index slow -o x --quiet & exec 3> slow
      stat -c %A "$(find /proc/$!/fd -lname '*/.kerrata-lock')"; test -f x/.kerrata-lock || exit
      kerrata index ref.fa -o x; second=$?
      cat ref.fa >&3; exec 3>&-; wait $! && exit $second)sh");
  EXPECT_TRUE(failed_with(outcome, 1, "another build is running"));
  EXPECT_EQ(outcome.out, "lrwx------\n");
  EXPECT_TRUE(files("x") == built("ref.fa"));
}

TEST_F(IndexFaults, FilesLostUnderARunAreNamedAsTheCause) {
  // Another client of NFS cannot keep the old files in being, which cutting them stands for.
  const Outcome outcome = shell(R"sh(
      kerrata index ref.fa -o x --quiet; cp -al x old; mkfifo slow
      kerrata align x slow -o out.sam & exec 3> slow
      kerrata index other.fa -o x --force --quiet; truncate -s 0 old/*
      cat other.fa >&3; exec 3>&-; wait $!)sh");
  EXPECT_TRUE(failed_with(outcome, 1, "the files of the index x were lost while in use"));
  EXPECT_FALSE(exists(directory / "out.sam"));
}

TEST_F(IndexFaults, ALackOfPermissionIsNamedAsTheCause) {
  const std::string user = geteuid() == 0 ? "setpriv --bounding-set -all --inh-caps -all " : "";
  ASSERT_TRUE(succeeded(shell("kerrata index ref.fa -o x; mkdir fixed; touch fixed/out.sam")));
  const auto with_mode = [&](const std::string& mode, const std::string& arguments) {
    return shell(fmt::format("chmod {}; {}kerrata {}; status=$?; chmod 700 x fixed; exit $status",
                             mode, user, arguments));
  };
  EXPECT_TRUE(failed_with(with_mode("0 x", "inspect x"), 1, "open the index x: Permission denied"));
  EXPECT_TRUE(failed_with(with_mode("0 x", "index ref.fa -o x"), 1, "open x: Permission denied"));
  EXPECT_TRUE(failed_with(with_mode("500 fixed", "align x other.fa -o fixed/out.sam"), 1,
                          "cannot create a file in the folder"));
  EXPECT_TRUE(says(with_mode("500 x", "index ref.fa -o x"), "up to date"));
}

TEST_F(IndexFaults, TwoOutputsCannotShareAPipe) {
  ASSERT_TRUE(succeeded(index("ref.fa -o x")));
  const Outcome outcome = shell("kerrata align x other.fa --unaligned /dev/stdout | cat");
  EXPECT_TRUE(failed_with(outcome, 2, "two outputs"));
}

class LargeIndex : public IndexFixture {
 protected:
  // Names make the index too large to be verified when it is opened, and are quick to index.
  void build(const std::string& arguments = "") const {
    std::string fasta;
    for (int i = 0; i < 40'000; ++i) fasta += fmt::format(">{:0450}\nACGT\n", i);
    write_file(directory / "big.fa", fasta);
    ASSERT_TRUE(succeeded(index("big.fa -o x " + arguments)));
  }
};

TEST_F(LargeIndex, ALongRunFindsDamage) {
  build();
  flip("x/text.names", 1000);
  for (const std::string command : {"align x -", "search x -f -"}) {
    const Outcome outcome = shell("yes $'>r\\nGGGGG' 2> /dev/null | timeout 100 kerrata " +
                                  command + " -k 0 -t 1 --quiet -o /dev/null");
    EXPECT_TRUE(failed_with(outcome, 1, "text.names is damaged")) << command;
  }
}

TEST_F(LargeIndex, AnImpossibleRangeIsRefused) {
  build("--x-set suffix_array.directory_letters=9");
  const std::filesystem::path file = directory / "x/suffix_array.directory";
  write_file(file, std::string(file_size(file), '\xFF'));
  EXPECT_TRUE(failed_with(shell("kerrata search x ACGT"), 1, "suffix_array.directory holds"));
}

TEST_F(LargeIndex, ACrashIsBlamedOnItOnlyIfItIsDamaged) {
  build();
  // The first line shows that the index is open; the rest fills the pipe and holds the program.
  const std::string crash =
      "ulimit -c 0; rm -f pipe; mkfifo pipe; kerrata inspect x > pipe & exec 3< pipe; "
      "read -r line <&3 && kill -ABRT $! && wait $!";
  const Outcome sound = shell(crash);
  EXPECT_EQ(sound.status, 128 + SIGABRT);
  EXPECT_EQ(sound.err.find("damaged"), std::string::npos);

  flip("x/text.names", 1000);
  EXPECT_TRUE(failed_with(shell(crash), 1, "text.names is damaged"));
}

}  // namespace
}  // namespace kerrata::test
