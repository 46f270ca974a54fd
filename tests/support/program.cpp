#include "tests/support/program.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <sstream>

#include "io/error.hpp"
#include "tests/support/test_index.hpp"

namespace kerrata::test {
namespace {

Outcome run(const std::filesystem::path& directory, std::vector<std::string> words) {
  const TempDirectory streams;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, (streams / "1").c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, 2, (streams / "2").c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addchdir_np(&actions, directory.c_str());
  // Signals that the test runner ignores must reach the program.
  sigset_t all;
  sigfillset(&all);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);

  std::vector<char*> argv;
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  pid_t child = 0;
  const int failure = posix_spawnp(&child, argv[0], &actions, &attributes, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  int status = 0;
  if (failure != 0 || waitpid(child, &status, 0) < 0) throw Error("cannot run " + words[0]);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          read_file(streams / "1"), read_file(streams / "2")};
}

testing::AssertionResult judge(bool good, const Outcome& outcome) {
  return testing::AssertionResult(good) << "status " << outcome.status << ": " << outcome.err;
}

}  // namespace

Outcome run_shell(const std::filesystem::path& directory, const std::string& script) {
  return run(directory,
             {"bash", "-o", "pipefail", "-c", "PATH=${0%/*}:$PATH\n" + script, KERRATA_PROGRAM});
}

Outcome run_kerrata(const std::filesystem::path& directory,
                    const std::vector<std::string>& arguments) {
  std::vector<std::string> words = {KERRATA_PROGRAM};
  words.insert(words.end(), arguments.begin(), arguments.end());
  return run(directory, words);
}

testing::AssertionResult succeeded(const Outcome& outcome) {
  return judge(outcome.status == 0, outcome);
}

testing::AssertionResult failed_with(const Outcome& outcome, int status, std::string_view words) {
  const std::string& err = outcome.err;
  const std::size_t line = err.find("kerrata: error: ");
  return judge(outcome.status == status && line != std::string::npos &&
                   (line == 0 || err[line - 1] == '\n') && err.find('\n', line) == err.size() - 1 &&
                   err.find(words, line) != std::string::npos,
               outcome);
}

std::size_t occurrences(const std::string& text, std::string_view word) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find(word, at)) != std::string::npos; ++at) ++count;
  return count;
}

std::string read_file(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw Error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  std::ofstream file(path, std::ios::binary);
  if (!(file << bytes).flush()) throw Error("cannot write " + path.string());
}

std::string fasta_of(const std::vector<std::string>& contigs) {
  std::string fasta;
  for (std::size_t i = 0; i < contigs.size(); ++i)
    fasta += fmt::format(">c{}\n{}\n", i, contigs[i]);
  return fasta;
}

std::vector<std::string> contigs_in(const std::filesystem::path& fasta) {
  std::vector<std::string> contigs;
  std::istringstream lines(read_file(fasta));
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with('>')) {
      contigs.emplace_back();
    } else {
      contigs.back() += line;
    }
  }
  return contigs;
}

}  // namespace kerrata::test
