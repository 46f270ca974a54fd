#include "pipeline/index.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "io/store/raw_file.hpp"
#include "pipeline/machine.hpp"

namespace kerrata {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kSmallIndex = 16 << 20;
constexpr std::uint64_t kSmallFile = 256 << 10;

[[noreturn]] void explain_absence(const fs::path& directory) {
  std::error_code failure;
  const std::string name = directory;
  const bool is_folder = is_directory(directory, failure);
  if (failure) fail_on_file("open the index", name, failure.value());
  if (!is_folder) {
    throw Error(name + " is not an index, which is a directory made by `kerrata index`");
  }
  if (access(name.c_str(), X_OK) != 0) fail_on_file("open the index", name, errno);
  if (exists(directory / kWorkFolderName)) {
    throw Error(fmt::format(
        "the index {} is unfinished; repeat its `kerrata index` command, without --until", name));
  }
  throw Error(fmt::format("{} is not a finished index: it has no {}", name, kManifestName));
}

// The folder whose manifest is in force, and that manifest.
std::pair<fs::path, Manifest> locate(const fs::path& directory) {
  std::error_code ignored;
  for (const fs::path& folder : {directory / kWorkFolderName, directory}) {
    if (exists(folder / kManifestName, ignored)) {
      return {folder, read_manifest(folder / kManifestName)};
    }
  }
  explain_absence(directory);
}

// Each shard keeps some thirty files open.
void allow_many_open_files() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

Index open_stages(const fs::path& directory, const fs::path& folder, const Manifest& manifest) {
  std::uint64_t bytes = 0;
  for (const StageRecord& stage : manifest.stages) bytes += stage.bytes();
  const bool small = bytes <= kSmallIndex;
  Index index{directory, manifest, Plan::from(manifest.plan), {}};
  const std::optional<ShardParameters>& shards = index.plan.shards;
  if (shards && shards->letters == 0)
    throw Error(directory.string() + " is damaged: its shards have no length");
  if (shards) allow_many_open_files();
  const Paging paging =
      small || shards || bytes <= usable_memory() ? Paging::kHuge : Paging::kSmall;
  for (const StageRecord& stage : manifest.stages) index.stages.add(folder, stage, paging);
  if (shards && index.stages.shards().size() != shards->count(index.plan.text.length))
    throw Error(directory.string() + " is one share of an index, not the whole");
  index.stages.verify(small ? kSmallIndex : kSmallFile);
  return index;
}

}  // namespace

// A build with --force may replace the files between the reading of the manifest and their opening.
// They are known to be the manifest's if it is still in force afterwards.
Index open_index(const fs::path& directory) {
  for (int attempts_left = 3;; --attempts_left) {
    try {
      const auto located = locate(directory);
      Index index = open_stages(directory, located.first, located.second);
      if (locate(directory) == located) return index;
    } catch (const Error&) {
      if (attempts_left <= 0) throw;
    }
  }
}

}  // namespace kerrata
