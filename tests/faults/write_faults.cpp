#include "tests/faults/write_faults.hpp"

#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <utility>

namespace kerrata::test {
namespace {

int number_in_environment(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? 0 : std::atoi(value);
}

std::function<int()> hook_from_environment() {
  return [left = number_in_environment("FAULT_WRITE"),
          signal = number_in_environment("FAULT_SIGNAL")]() mutable {
    if (left == 0 || --left != 0) return 0;
    return signal == 0 ? ENOSPC : std::raise(signal);
  };
}

std::mutex hook_mutex;
std::function<int()> write_hook = hook_from_environment();

bool fails() {
  const std::lock_guard lock(hook_mutex);
  const int code = write_hook ? write_hook() : 0;
  if (code != 0) errno = code;
  return code != 0;
}

bool is_open(const char* path) {
  std::error_code ignored;
  for (const auto& descriptor : std::filesystem::directory_iterator("/proc/self/fd")) {
    if (equivalent(descriptor.path(), path, ignored)) return true;
  }
  return false;
}

}  // namespace

void set_write_hook(std::function<int()> hook) {
  const std::lock_guard lock(hook_mutex);
  write_hook = std::move(hook);
}

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the linker's names
extern "C" {

ssize_t __real_write(int descriptor, const void* data, size_t bytes);
int __real_fsync(int descriptor);
int __real_rename(const char* from, const char* to);

ssize_t __wrap_write(int descriptor, const void* data, size_t bytes) {
  return descriptor > STDERR_FILENO && fails() ? -1 : __real_write(descriptor, data, bytes);
}

int __wrap_fsync(int descriptor) { return fails() ? -1 : __real_fsync(descriptor); }

int __wrap_rename(const char* from, const char* to) {
  if (number_in_environment("FAULT_OPEN_RENAME") != 0 && is_open(from)) {
    errno = ENOTSUP;
    return -1;
  }
  return fails() ? -1 : __real_rename(from, to);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace kerrata::test
