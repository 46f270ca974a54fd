// What must be done before the constructors of shared libraries run. Only a program can ask that.
#include "io/streams/cpus.hpp"

namespace {

[[gnu::used,
  gnu::section(".preinit_array")]] void (*const note_cpus)() = kerrata::note_process_cpus;

}  // namespace
