#include "tools/damage_guard.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>

#include "io/streams/destination.hpp"

namespace kerrata {
namespace {

std::array<char, PATH_MAX> guarded_path;
std::array<struct sigaction, NSIG> old_actions;
posix_spawn_file_actions_t no_output;
std::atomic<pid_t> first_to_crash = 0;  // thread

// A bus error is a mapped page that could not be read, and only the index is mapped.
void report_lost_files() {
  const std::array<std::string_view, 3> words = {
      "kerrata: error: the files of the index ", guarded_path.data(),
      " were lost while in use; was it replaced from another machine, as by --force over NFS?\n"};
  for (const std::string_view part : words) {
    if (write(STDERR_FILENO, part.data(), part.size()) < 0) return;
  }
}

// The first thread to crash decides. If it crashes again in here, it just ends the program.
void on_crash(int number) {
  pid_t first = 0;
  const bool again = !first_to_crash.compare_exchange_strong(first, gettid());
  while (again && first != gettid()) pause();
  const bool damaged = !again && report_damage();
  remove_unfinished_outputs();
  if (!damaged && number == SIGBUS) report_lost_files();
  if (damaged || number == SIGBUS) _exit(1);
  sigaction(number, &old_actions[number], nullptr);
  raise(number);
}

// Lets the handler run after endless recursion. OpenMP keeps its threads, and they their stacks.
void give_threads_signal_stacks() {
  constexpr std::size_t kBytes = 64 << 10;
#pragma omp parallel
  {
    stack_t stack{};
    sigaltstack(nullptr, &stack);
    if (stack.ss_flags & SS_DISABLE) {
      stack = {mmap(nullptr, kBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), 0,
               kBytes};
      if (stack.ss_sp != MAP_FAILED) sigaltstack(&stack, nullptr);
    }
  }
}

}  // namespace

void guard_against_damage(const std::filesystem::path& directory) {
  directory.native().copy(guarded_path.data(), guarded_path.size() - 1);
  posix_spawn_file_actions_init(&no_output);
  posix_spawn_file_actions_addopen(&no_output, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  struct sigaction action {};
  action.sa_handler = on_crash;
  action.sa_flags = SA_ONSTACK;
  give_threads_signal_stacks();
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
    sigaction(number, &action, &old_actions[number]);
  }
}

// The heap may be in ruins, so a fresh process does the checking.
bool report_damage() {
  if (guarded_path[0] == '\0') return false;
  const char* const arguments[] = {"kerrata", "inspect",           "--verify", "--quiet",
                                   "--",      guarded_path.data(), nullptr};
  pid_t child = 0;
  if (posix_spawn(&child, "/proc/self/exe", &no_output, nullptr, const_cast<char**>(arguments),
                  environ) != 0) {
    return false;
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return WIFEXITED(status) && WEXITSTATUS(status) == 1;
}

}  // namespace kerrata
