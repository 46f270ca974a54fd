// Keeps two builds out of one directory, also from two nodes of a cluster.
#pragma once

#include <filesystem>

namespace kerrata {

// NFS and Lustre pass a lock on to other nodes only if it is on a regular file that is open for
// writing. So it is taken on a hidden file, which goes with it. A killed build leaves the file, but
// not the lock.
class BuildLock {
 public:
  // Throws Error if another build has it. A directory that is read-only, or on a file system
  // without locks, goes unlocked.
  explicit BuildLock(const std::filesystem::path& directory);
  BuildLock(const BuildLock&) = delete;
  ~BuildLock() { release(); }

  void release();

 private:
  bool try_to_take();

  std::filesystem::path path_;
  int descriptor_ = -1;
};

}  // namespace kerrata
