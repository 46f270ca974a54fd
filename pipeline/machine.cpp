#include "pipeline/machine.hpp"

#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

#include "io/store/bits.hpp"

namespace kerrata {
namespace {

namespace fs = std::filesystem;

// The folders of this process's control groups and their ancestors, in versions 1 and 2.
std::vector<fs::path> control_groups(const std::string& controller) {
  std::vector<fs::path> folders;
  std::ifstream memberships("/proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(memberships, id, ':') &&
                                           std::getline(memberships, controllers, ':') &&
                                           std::getline(memberships, group);) {
    if (!controllers.empty() && controllers.find(controller) == std::string::npos) continue;
    folders.push_back(fs::path("/sys/fs/cgroup") / controllers);
    for (const fs::path& step : fs::path(group).relative_path()) {
      folders.push_back(folders.back() / step);
    }
  }
  return folders;
}

// The number at `place` in the file, from 0; 0 if there is none, as for "max" and -1.
std::uint64_t number_in(const fs::path& path, int place = 0) {
  std::ifstream file(path);
  std::int64_t number = 0;
  for (int i = 0; i <= place; ++i) file >> number;
  return file && number > 0 ? number : 0;
}

}  // namespace

int usable_cpus() {
  std::uint64_t cpus = omp_get_num_procs();
  const auto obey = [&cpus](std::uint64_t quota, std::uint64_t period) {
    if (quota > 0 && period > 0) cpus = std::min(cpus, divide_up(quota, period));
  };
  for (const fs::path& group : control_groups("cpu")) {
    obey(number_in(group / "cpu.max"), number_in(group / "cpu.max", 1));
    obey(number_in(group / "cpu.cfs_quota_us"), number_in(group / "cpu.cfs_period_us"));
  }
  return static_cast<int>(cpus);
}

std::uint64_t usable_memory() {
  std::uint64_t bytes = std::numeric_limits<std::uint64_t>::max();
  std::ifstream figures("/proc/meminfo");
  for (std::string word; figures >> word;) {
    if (std::uint64_t kib = 0; word == "MemAvailable:" && figures >> kib) bytes = kib << 10;
  }
  for (const fs::path& group : control_groups("memory")) {
    for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
      if (const std::uint64_t limit = number_in(group / name)) bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

std::uint64_t resident_memory() { return number_in("/proc/self/statm", 1) * sysconf(_SC_PAGESIZE); }

}  // namespace kerrata
