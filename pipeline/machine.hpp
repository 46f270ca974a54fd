// What this process may use of the machine, and what it does use.
#pragma once

#include <cstdint>

namespace kerrata {

// The CPUs of its affinity mask, or fewer if a control group has a quota.
int usable_cpus();

inline constexpr int kMostThreads = 1024;
// OMP_NUM_THREADS if that is set, as job scripts and schedulers do, and else the usable CPUs.
int default_threads();

// The memory that could cache files: what the kernel calls available, or a control group's limit.
std::uint64_t usable_memory();

// Now, and at the most since the program started. Both include mapped pages.
std::uint64_t resident_memory();
std::uint64_t peak_resident_memory();

}  // namespace kerrata
