#include "pipeline/build/budget.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>

#include "io/units.hpp"
#include "stages/stage.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kMiB = 1 << 20;
// The program, its libraries, and what the allocator wastes at the least budget.
constexpr std::uint64_t kProcessBytes = 20 * kMiB;
// A thread's stack and arena, and the least in buffers that make it worth having.
constexpr std::uint64_t kThreadBytes = 8 * kMiB;
// One part in this many of the memory above the least is held back for the allocator's waste.
constexpr std::uint64_t kWasteShare = 16;

// Stages reserve addresses for their whole budget, however small the text, and stacks and arenas
// take more. `ulimit -v` counts them all.
std::uint64_t addressable_budget() {
  rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &limit);
  return limit.rlim_cur / 3;
}

}  // namespace

Budget divide_memory(std::uint64_t memory, int threads, const StageReader& text) {
  const std::uint64_t least =
      divide_up(resident_text_bytes(text), kMiB) * kMiB + kProcessBytes + kLeastStageMemory;
  if (memory < least) {
    throw Error(fmt::format("{} of memory is too little: this reference needs --memory {}M or more",
                            format_size(memory), least / kMiB));
  }
  memory = std::clamp(addressable_budget(), least, memory);
  const std::uint64_t stage = kLeastStageMemory + (memory - least) - (memory - least) / kWasteShare;
  return {least, stage, static_cast<int>(std::min<std::uint64_t>(threads, stage / kThreadBytes))};
}

void keep_allocator_lean() {
  // Left alone, glibc raises this threshold to 32 MiB and keeps twice that in every thread's arena.
  mallopt(M_MMAP_THRESHOLD, 512 << 10);
  mallopt(M_TRIM_THRESHOLD, 1 << 20);
}

void release_free_memory() { malloc_trim(0); }

}  // namespace kerrata
