#include "pipeline/machine.hpp"

#include <omp.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>

#include "io/store/bits.hpp"
#include "pipeline/control_groups.hpp"

namespace kerrata {
namespace {

namespace fs = std::filesystem;

// The number at `place` in the file, from 0; 0 if there is none, as for "max" and -1.
std::uint64_t number_in(const fs::path& path, int place = 0) {
  std::ifstream file(path);
  std::int64_t number = 0;
  for (int i = 0; i <= place; ++i) file >> number;
  return file && number > 0 ? number : 0;
}

// The kernel lists sizes as "LABEL 123 kB".
std::optional<std::uint64_t> size_in(const char* path, std::string_view label) {
  std::ifstream file(path);
  for (std::string word; file >> word;) {
    if (std::uint64_t kib = 0; word == label && file >> kib) return kib << 10;
  }
  return std::nullopt;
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

int default_threads() {
  const char* const asked = std::getenv("OMP_NUM_THREADS");
  const long threads =
      asked == nullptr ? 0 : std::strtol(asked, nullptr, 10);  // the first of a list
  return static_cast<int>(std::min<long>(threads > 0 ? threads : usable_cpus(), kMostThreads));
}

std::uint64_t usable_memory() {
  std::uint64_t bytes = size_in("/proc/meminfo", "MemAvailable:").value_or(UINT64_MAX);
  for (const fs::path& group : control_groups("memory")) {
    for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
      if (const std::uint64_t limit = number_in(group / name)) bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

std::uint64_t resident_memory() { return size_in("/proc/self/status", "VmRSS:").value_or(0); }

std::uint64_t peak_resident_memory() { return size_in("/proc/self/status", "VmHWM:").value_or(0); }

}  // namespace kerrata
