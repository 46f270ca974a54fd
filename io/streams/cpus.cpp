#include "io/streams/cpus.hpp"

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

}  // namespace kerrata
