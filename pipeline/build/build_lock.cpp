#include "pipeline/build/build_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <thread>
#include <utility>

#include "io/error.hpp"

namespace kerrata {
namespace {

bool is_at(int descriptor, const std::filesystem::path& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

}  // namespace

// A build that has just been killed holds its lock until the kernel has freed its memory.
BuildLock::BuildLock(const std::filesystem::path& directory) : path_(directory / ".kerrata-lock") {
  for (int tries = 0; tries < 30; ++tries) {
    if (try_to_take()) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  throw Error(directory.string() + " is locked: another build is running in it");
}

bool BuildLock::try_to_take() {
  descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
  if (descriptor_ < 0) descriptor_ = open(path_.c_str(), O_RDONLY | O_CLOEXEC);  // another user's
  if (descriptor_ < 0) return true;
  const bool held_by_another = flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  // The last holder may have removed the file since it was opened here.
  if (!held_by_another && is_at(descriptor_, path_)) return true;
  close(std::exchange(descriptor_, -1));
  return false;
}

void BuildLock::release() {
  if (descriptor_ < 0) return;
  unlink(path_.c_str());
  close(std::exchange(descriptor_, -1));
}

}  // namespace kerrata
