#include "pipeline/memory.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/error.hpp"
#include "io/store/bits.hpp"
#include "io/store/external_sorter.hpp"
#include "io/units.hpp"
#include "pipeline/machine.hpp"
#include "pipeline/ordered_loop.hpp"
#include "pipeline/progress.hpp"
#include "stages/query/leads.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kOneMiB = 1 << 20;
constexpr std::uint64_t kProgramBytes = 14 * kOneMiB;  // code, libraries and the input's buffers
constexpr std::uint64_t kThreadBytes = 10 * kOneMiB;   // a chunk, its searches and its compression
// What a thread may take if its searches hold as many hits as they like.
constexpr std::uint64_t kRoomyThreadBytes = 256 * kOneMiB;
constexpr std::uint64_t kFewHeldHits = 1 << 12;
constexpr std::uint64_t kLeastSpare = 2 * kOneMiB;
constexpr std::uint64_t kLeastLeadSorting = ExternalSorter<2>::kLeastMemory;
constexpr std::uint64_t kMostUnasked = 1 << 30;  // for a sort, when no budget is given
constexpr std::size_t kLargestBatch = 1 << 25;

std::uint64_t total_bytes(const StageSet& stages) {
  std::uint64_t bytes = stages.bytes();
  for (const Shard& shard : stages.shards()) bytes += shard.stages.bytes();
  return bytes;
}

std::uint64_t largest_part(const StageSet& stages) {
  std::uint64_t bytes = stages.bytes();
  for (const Shard& shard : stages.shards()) bytes = std::max(bytes, shard.stages.bytes());
  return bytes;
}

std::string shortage(const StageSet& stages, std::uint64_t least) {
  const std::string needs = fmt::format("this index, which needs {}M", divide_up(least, kOneMiB));
  // Shards would take the place of all but the text, and need room to sort their leads.
  if (largest_part(stages) <= stages["text"].record().bytes() + kLeastLeadSorting) return needs;
  return needs + "; kerrata index --align-memory lays one out for less";
}

}  // namespace

void MemoryShares::apply_to(Switches& switches) const {
  if (tight) switches.held_hits = std::min(switches.held_hits, kFewHeldHits);
}

MemoryShares divide_memory(const StageSet& stages, const MemoryRequest& request) {
  const bool asked = request.budget != 0;
  const bool sharded = !stages.shards().empty();
  const std::uint64_t fixed = kProgramBytes + kLeastSpare + (sharded ? kLeastLeadSorting : 0);
  const std::uint64_t least = largest_part(stages) + fixed + kThreadBytes;
  std::uint64_t budget = asked ? request.budget : usable_memory() / 16 * 15;
  if (budget < least && asked) {
    throw UsageError(fmt::format("--memory {} is too little for {}", format_size(budget),
                                 shortage(stages, least)));
  }
  if (budget < least) {
    print_warning(fmt::format("the run may be slow: {} of memory is too little for {}",
                              format_size(budget), shortage(stages, least)));
    budget = least + (request.threads - 1) * kThreadBytes + std::min(budget / 8, kMostUnasked);
  }

  MemoryShares shares{};
  shares.threads = std::min<std::uint64_t>(request.threads, 1 + (budget - least) / kThreadBytes);
  const std::uint64_t working = fixed + shares.threads * kThreadBytes;
  shares.streams = sharded && total_bytes(stages) + working > budget / 4 * 3;
  std::uint64_t spare = budget - working -
                        (shares.streams ? largest_part(stages) : total_bytes(stages)) + kLeastSpare;
  shares.tight = spare < 2 * kRoomyThreadBytes * shares.threads;
  if (!shares.tight) spare -= kRoomyThreadBytes * shares.threads;

  shares.held_output = std::min(kHeldBytesPerThread * shares.threads, spare / 8);
  spare -= shares.held_output;
  if (sharded) {
    const std::uint64_t third = std::min(spare / (request.sorts ? 4 : 3), kMostUnasked);
    shares.lead_sorting = kLeastLeadSorting + third;
    shares.batch = std::min(third / sizeof(Leads), kLargestBatch);
    spare -= 2 * third;
  }
  shares.sorting = asked ? spare : std::min(spare, kMostUnasked);

  if (shares.streams) {
    shares.note =
        fmt::format("the index has {} and the memory is {}, so it is streamed in {} shards",
                    format_size(total_bytes(stages)), format_size(budget), stages.shards().size());
  }
  if (shares.threads < request.threads) {
    shares.note +=
        fmt::format("{}{} of memory has room for {} of the {} threads", shares.streams ? "\n" : "",
                    format_size(budget), shares.threads, request.threads);
  }
  return shares;
}

}  // namespace kerrata
