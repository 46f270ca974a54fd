#include "pipeline/align/memory.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/error.hpp"
#include "io/units.hpp"
#include "pipeline/machine.hpp"
#include "pipeline/ordered_loop.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kProgramBytes = 14 << 20;  // code, libraries and the input's buffers
constexpr std::uint64_t kThreadBytes = 4 << 20;    // a chunk, its searches and its compression
constexpr std::uint64_t kLeastShared = 2 << 20;
constexpr std::uint64_t kDefaultShared = 1 << 30;

}  // namespace

AlignMemory divide_align_memory(const AlignOptions& options) {
  const std::uint64_t most_held = kHeldBytesPerThread * options.threads;
  if (!options.sort) return {most_held, 0};
  const std::uint64_t fixed = kProgramBytes + kThreadBytes * options.threads;
  if (options.memory != 0 && options.memory < fixed + kLeastShared) {
    throw UsageError(fmt::format("--memory {} is too little: --sort with -t {} needs {}",
                                 format_size(options.memory), options.threads,
                                 format_size(fixed + kLeastShared)));
  }
  const std::uint64_t shared = options.memory != 0
                                   ? options.memory - fixed
                                   : std::clamp(usable_memory() / 4, kLeastShared, kDefaultShared);
  const std::uint64_t held = std::min(most_held, shared / 8);
  return {held, shared - held};
}

}  // namespace kerrata
