// Where helper threads may run. If OMP_PROC_BIND or OMP_PLACES is set, libgomp binds the first
// thread to one place as it loads, and every thread started from there would inherit that place.
#pragma once

#include <sched.h>

#include <array>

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

}  // namespace kerrata
