// Where helper threads may run, and how much. If OMP_PROC_BIND or OMP_PLACES is set, libgomp binds
// the first thread to one place as it loads, and every thread started from there would inherit that
// place.
#pragma once

#include <sched.h>

#include <array>
#include <chrono>
#include <mutex>

namespace kerrata {

// Call before any library starts. Without it, AnyCpu does nothing.
void note_process_cpus();

// While it lives, this thread, and so any that it starts, may use every CPU of the process.
class AnyCpu {
 public:
  using Mask = std::array<cpu_set_t, 8>;  // 8192 CPUs, the most that Linux is built for

  AnyCpu();
  AnyCpu(const AnyCpu&) = delete;
  ~AnyCpu();

 private:
  Mask before_{};
  bool widened_;
};

// Holds the whole process to a number of CPUs, on average, while a library's threads run beside
// ours. It does so by holding back the threads that give the library its work.
class CpuPacer {
 public:
  explicit CpuPacer(int cpus) : cpus_(cpus), balance_at_last_(balance()) {}

  // Sleeps until what has been used is paid for. Safe on any thread.
  void wait();

 private:
  using Seconds = std::chrono::duration<double>;

  Seconds balance() const;

  const int cpus_;
  std::mutex mutex_;
  Seconds balance_at_last_;
  Seconds credit_{0};
};

}  // namespace kerrata
