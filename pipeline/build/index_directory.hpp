// The directory of an index while a build holds it. It removes no file that a build did not write.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/store/raw_file.hpp"
#include "pipeline/build/build_lock.hpp"
#include "pipeline/build/schedule.hpp"

namespace kerrata {

// A folder that is made if it is missing, and then removed again if it stays empty.
class Folder {
 public:
  explicit Folder(std::filesystem::path path);
  Folder(const Folder&) = delete;
  ~Folder() { remove_if_unused(); }

  const std::filesystem::path& path() const { return path_; }
  void remove_if_unused() const;

 private:
  std::filesystem::path path_;
  bool made_;
};

class IndexDirectory {
 public:
  enum class Access { kBuild, kLook };  // kLook takes no lock, and must not start()

  // Takes a lock that ends with the process. Throws Error if another build has it, or if the
  // directory holds files but no index. A finished index is locked only by start(), so that a build
  // with nothing to do changes nothing.
  explicit IndexDirectory(const std::filesystem::path& path, Access access = Access::kBuild);
  ~IndexDirectory() { tidy(); }

  const std::filesystem::path& path() const { return folder_.path(); }
  const std::filesystem::path& work() const { return work_; }
  std::filesystem::path shares() const { return path() / kSharesFolderName; }

  bool has_manifest() const;
  // Each is empty if its manifest is missing or damaged.
  std::optional<EarlierBuild> finished() const;
  std::optional<EarlierBuild> unfinished() const;
  // Whether a build may replace `file`.
  bool owns(const std::filesystem::path& file) const;

  // Leaves the work folder with just the stages that the steps keep, and returns them.
  Manifest start(const NamedValues& plan, const std::vector<Step>& steps);
  void save_progress(const Manifest& manifest);
  // Puts the work folder's stages in the place of the index, if any, in one step for readers.
  void publish(const Manifest& manifest);
  // Removes the work folder and the shares.
  void discard_work();

  // The last step: removes half-written files, the lock, and empty folders. Never throws.
  void tidy();

 private:
  void lock_if_unchanged();
  void refuse_foreign_files() const;
  void move_into_place();

  Folder folder_;
  std::filesystem::path work_;
  std::optional<BuildLock> lock_;
  std::optional<EarlierBuild> found_;  // the finished index, if it was opened without the lock
};

}  // namespace kerrata
