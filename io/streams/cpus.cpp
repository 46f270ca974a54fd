#include "io/streams/cpus.hpp"

#include <algorithm>
#include <ctime>
#include <thread>
#include <utility>

namespace kerrata {
namespace {

constinit AnyCpu::Mask process_cpus{};  // an empty mask cannot be set

}  // namespace

void note_process_cpus() { sched_getaffinity(0, sizeof process_cpus, process_cpus.data()); }

AnyCpu::AnyCpu()
    : widened_(sched_getaffinity(0, sizeof before_, before_.data()) == 0 &&
               sched_setaffinity(0, sizeof process_cpus, process_cpus.data()) == 0) {}

AnyCpu::~AnyCpu() {
  if (widened_) sched_setaffinity(0, sizeof before_, before_.data());
}

// The time that has passed, less the time that the CPUs would need for the work done.
CpuPacer::Seconds CpuPacer::balance() const {
  const Seconds used(static_cast<double>(std::clock()) / CLOCKS_PER_SEC);
  return std::chrono::steady_clock::now().time_since_epoch() - used / cpus_;
}

void CpuPacer::wait() {
  constexpr Seconds kMostCredit(0.1);
  std::unique_lock lock(mutex_);
  const Seconds now = balance();
  credit_ = std::min(credit_ + now - std::exchange(balance_at_last_, now), kMostCredit);
  const Seconds debt = -credit_;
  lock.unlock();
  std::this_thread::sleep_for(debt);
}

}  // namespace kerrata
