#include "tools/damage_guard.hpp"

#include <fcntl.h>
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
std::atomic_flag crashed;

// The heap may be in ruins, so a fresh process does the checking.
[[noreturn]] void become_verifier() {
  dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
  const char* const arguments[] = {"kerrata", "inspect",           "--verify", "--quiet",
                                   "--",      guarded_path.data(), nullptr};
  execve("/proc/self/exe", const_cast<char**>(arguments), environ);
  _exit(127);
}

// A bus error is a mapped page that could not be read, and only the index is mapped.
void report_lost_files() {
  const std::array<std::string_view, 3> words = {
      "kerrata: error: the files of the index ", guarded_path.data(),
      " were lost while in use; was it replaced from another machine, as by --force over NFS?\n"};
  for (const std::string_view part : words) {
    if (write(STDERR_FILENO, part.data(), part.size()) < 0) return;
  }
}

void on_crash(int number) {
  while (crashed.test_and_set()) pause();  // the first thread to crash decides
  const bool damaged = report_damage();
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
  struct sigaction action {};
  action.sa_handler = on_crash;
  action.sa_flags = SA_ONSTACK;
  give_threads_signal_stacks();
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
    sigaction(number, &action, &old_actions[number]);
  }
}

bool report_damage() {
  if (guarded_path[0] == '\0') return false;
  const pid_t child = vfork();
  if (child == 0) become_verifier();
  int status = 0;
  while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return WIFEXITED(status) && WEXITSTATUS(status) == 1;
}

}  // namespace kerrata
