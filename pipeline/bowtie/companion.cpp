#include "pipeline/bowtie/companion.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdlib>
#include <optional>

#include "io/store/checksum.hpp"
#include "pipeline/build/build.hpp"
#include "pipeline/progress.hpp"

namespace kerrata::bowtie {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kNameDigits = 16;

std::string name_for(std::uint64_t hash) { return fmt::format("{:0{}x}", hash, kNameDigits); }

// The folders that may hold it, the better first.
std::vector<fs::path> homes_of(const std::string& base) {
  std::vector<fs::path> homes = {base + ".kerrata"};
  const std::string name = name_for(checksum_of(fs::weakly_canonical(fs::absolute(base)).string()));
  for (const auto& [variable, below] :
       {std::pair("XDG_CACHE_HOME", "kerrata"), std::pair("HOME", ".cache/kerrata")}) {
    const char* const folder = std::getenv(variable);
    if (folder != nullptr && *folder != 0 && homes.size() == 1) {
      homes.push_back(fs::path(folder) / below / name);
    }
  }
  return homes;
}

std::optional<Index> try_to_open(const fs::path& folder) {
  std::error_code ignored;
  if (!exists(folder, ignored)) return std::nullopt;
  try {
    return open_index(folder);
  } catch (const Error&) {  // it is unfinished or damaged, and a build will mend it
    return std::nullopt;
  }
}

// Makes the home if need be, and waits for its turn there. A killed process leaves no lock.
class HomeLock {
 public:
  explicit HomeLock(const fs::path& home) {
    std::error_code ignored;
    create_directories(home, ignored);
    if (access(home.c_str(), W_OK) != 0) return;
    descriptor_ = open((home / "lock").c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (writable()) TEMP_FAILURE_RETRY(flock(descriptor_, LOCK_EX));
  }
  HomeLock(const HomeLock&) = delete;
  ~HomeLock() {
    if (writable()) close(descriptor_);
  }

  bool writable() const { return descriptor_ >= 0; }

 private:
  int descriptor_ = -1;
};

// Searches that have an old one open go on with it.
void remove_outdated(const fs::path& home, const std::string& current) {
  for (const fs::directory_entry& entry : fs::directory_iterator(home)) {
    const std::string name = entry.path().filename();
    const bool is_companion =
        name.size() == kNameDigits && name.find_first_not_of("0123456789abcdef") == name.npos;
    if (std::error_code ignored; is_companion && name != current) remove_all(entry, ignored);
  }
}

void build_in(const fs::path& folder, const EbwtFiles& files, CompanionBuild build) {
  Progress(build.quiet)
      .say(fmt::format("kerrata: indexing the reference of {} once, in {}", files.names().base,
                       folder.parent_path().string()));
  BuildRequest request;
  request.references = {files.names().file("4")};
  request.open_reference = [&](const std::string&) { return files.fasta({.numbered = true}); };
  request.directory = folder;
  request.threads = build.threads;
  request.force = request.quiet = true;
  build_index(request);
}

}  // namespace

Index open_companion(const EbwtFiles& files, CompanionBuild build) {
  const std::string name = name_for(files.fingerprint());
  const std::vector<fs::path> homes = homes_of(files.names().base);
  for (const fs::path& home : homes) {
    if (std::optional<Index> index = try_to_open(home / name)) return std::move(*index);
  }
  for (const fs::path& home : homes) {
    const HomeLock lock(home);
    if (!lock.writable()) continue;
    if (std::optional<Index> index = try_to_open(home / name)) return std::move(*index);
    remove_outdated(home, name);
    build_in(home / name, files, build);
    return open_index(home / name);
  }
  throw Error(fmt::format("cannot write {}, nor a cache; set XDG_CACHE_HOME to a writable folder",
                          homes[0].string()));
}

}  // namespace kerrata::bowtie
