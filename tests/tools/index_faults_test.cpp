#include <fmt/core.h>

#include <csignal>

#include "tests/tools/index_fixture.hpp"

namespace kerrata::test {
namespace {

class IndexFaults : public IndexFixture {
 protected:
  // Stops a fresh build at writes a few apart, which is less than any stage makes, and resumes it.
  void expect_resumption(int signal, int status, std::string_view words) {
    SCOPED_TRACE(fmt::format("signal and seed {}", signal));
    const Files clean = built("ref.fa");
    Random random(signal);
    int stops = 0;
    for (std::size_t write = 1;; write += between(random, 3, 8), ++stops) {
      SCOPED_TRACE(fmt::format("write {}", write));
      remove_all(directory / "x");
      const Outcome stopped = run_kerrata(directory.path(), faulty({"ref.fa"}, write, signal));
      if (stopped.status == 0) break;
      if (words.empty()) {
        ASSERT_EQ(stopped.status, status);
      } else {
        ASSERT_TRUE(failed_with(stopped, status, words));
        ASSERT_EQ(shell("find . -name '*.tmp'").out, "");
      }
      ASSERT_TRUE(succeeded(index("ref.fa -o x")));
      ASSERT_TRUE(files("x") == clean);
    }
    EXPECT_GT(stops, 15);
  }

  static std::vector<std::string> faulty(std::vector<std::string> words, std::size_t write,
                                         int signal) {
    words.insert(words.begin(),
                 {"index", "-o", "x", "--x-set", fmt::format("fault.write={}", write), "--x-set",
                  fmt::format("fault.signal={}", signal)});
    return words;
  }
};

TEST_F(IndexFaults, ResumesAfterAFullDisk) { expect_resumption(0, 1, "No space left"); }
TEST_F(IndexFaults, ResumesAfterAKill) { expect_resumption(SIGKILL, 128 + SIGKILL, ""); }

TEST_F(IndexFaults, KeepsFinishedStagesAfterAnInterruptOrAFileSizeLimit) {
  EXPECT_TRUE(
      failed_with(run_kerrata(directory.path(), faulty({"ref.fa"}, 30, SIGINT)), 1, "SIGINT"));
  EXPECT_TRUE(failed_with(shell("ulimit -f 8; kerrata index ref.fa -o x"), 1, "File too large"));
  EXPECT_EQ(shell("find . -name '*.tmp'").out, "");
  EXPECT_TRUE(says(index("ref.fa -o x"), "text: skipped"));
  EXPECT_TRUE(files("x") == built("ref.fa"));
}

TEST_F(IndexFaults, SomeWholeIndexServesAtEveryMomentOfAReplacement) {
  const Files replacement = built("other.fa");
  ASSERT_TRUE(succeeded(index("ref.fa -o old")));
  // Each try starts from the last stage done, so the kills creep through the publication.
  ASSERT_TRUE(succeeded(shell("cp -r old x")));
  std::map<bool, int> times_new;
  for (std::size_t write = 1;; ++write) {
    SCOPED_TRACE(fmt::format("write {}", write));
    const int status =
        run_kerrata(directory.path(), faulty({"other.fa", "--force"}, write, SIGKILL)).status;
    const Outcome seen = shell("kerrata inspect x --verify");
    ASSERT_TRUE(succeeded(seen));
    ++times_new[seen.out.find("c0\t900") != std::string::npos];
    if (status != 128 + SIGKILL) break;
  }
  EXPECT_GT(times_new[false], 10);
  EXPECT_GT(times_new[true], 0);
  EXPECT_TRUE(files("x") == replacement);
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

TEST_F(IndexFaults, ACrashIsBlamedOnALargeIndexOnlyIfItIsDamaged) {
  // Names make the index too large to be verified when it is opened, and are quick to index.
  std::string fasta;
  for (int i = 0; i < 40'000; ++i) fasta += fmt::format(">{:0450}\nACGT\n", i);
  write_file(directory / "big.fa", fasta);
  ASSERT_TRUE(succeeded(index("big.fa -o x")));
  // The first line shows that the index is open; the rest fills the pipe and holds the program.
  const Outcome sound = shell(
      "ulimit -c 0; mkfifo pipe; kerrata inspect x > pipe & exec 3< pipe; read -r line <&3; "
      "kill -ABRT $!; wait $!");
  EXPECT_EQ(sound.status, 128 + SIGABRT);
  EXPECT_EQ(sound.err.find("damaged"), std::string::npos);

  flip("x/text.name_starts", 8 * 1000 + 7);
  EXPECT_TRUE(failed_with(shell("kerrata inspect x"), 1, "text.name_starts is damaged"));
}

}  // namespace
}  // namespace kerrata::test
