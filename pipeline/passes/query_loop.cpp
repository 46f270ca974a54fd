#include "pipeline/passes/query_loop.hpp"

#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>

#include "io/error.hpp"
#include "io/units.hpp"
#include "pipeline/damage_watch.hpp"
#include "pipeline/passes/passes.hpp"

namespace kerrata {
namespace {

// A batch's input may take this share of the free scratch space. Its leads need the rest.
constexpr std::uint64_t kScratchShares = 4;
constexpr std::uint64_t kLeastScratch = 16 << 20;
// With fewer items than the shard has pieces of this size, their faults read less than all of it.
constexpr std::uint64_t kBytesAFault = 2 << 20;

std::uint64_t room_for_input(const std::filesystem::path& scratch) {
  std::error_code failure;
  const std::uint64_t available = std::filesystem::space(scratch, failure).available;
  if (failure) fail_on_file("use the scratch folder", scratch, failure.value());
  if (available < kLeastScratch) {
    throw Error(
        fmt::format("{} has {} free, and scratch needs at least {}; name another with --tmp-dir",
                    scratch.string(), format_size(available), format_size(kLeastScratch)));
  }
  return available / kScratchShares;
}

// Keeps stages resident for as long as it lives.
class Residence {
 public:
  Residence(const StageSet& stages, std::size_t items, bool streams)
      : stages_(stages), streams_(streams) {
    if (items > stages.bytes() / kBytesAFault) stages.load();
  }
  Residence(const Residence&) = delete;
  ~Residence() {
    if (!streams_) return;
    stages_.release();
    malloc_trim(0);
  }

 private:
  const StageSet& stages_;
  bool streams_;
};

std::size_t count_wanting(Batch& batch) {
  return std::ranges::count_if(batch.leads(),
                               [](const Leads& one) { return one.wanted != kNoNeed; });
}

void find_leads(Batch& batch, std::span<QueryWorker* const> workers, const QuerySetup& setup,
                SearchCounts& counts) {
  const std::span<const Shard> shards = setup.stages.shards();
  const bool streams = setup.memory.streams;
  for (std::size_t wanting = 0, pass = 1; (wanting = count_wanting(batch)) > 0; ++pass) {
    ExternalSorter<2> sorter(setup.memory.lead_sorting, setup.scratch);
    for (const Shard& shard : shards) {
      if (setup.progress.due()) {
        setup.progress.update(fmt::format("pass {} for {} of a batch, shard {} of {}", pass,
                                          format_count(wanting), &shard - shards.data() + 1,
                                          shards.size()));
      }
      const Residence residence(shard.stages, wanting, streams);
      probe_shard(batch, workers, setup, shard, sorter, counts);
    }
    batch.store(sorter);
    const Residence residence(setup.stages, wanting, streams);
    rehearse(batch, workers, setup);
  }
}

}  // namespace

SearchCounts run_queries(std::span<QueryWorker* const> workers, std::span<ByteSink* const> sinks,
                         const QuerySetup& setup) {
  if (!setup.memory.note.empty()) setup.progress.say(setup.memory.note);
  const DamageWatch watch(setup.stages);
  SearchCounts counts;
  if (setup.stages.shards().empty()) {
    const std::vector<ChunkWorker*> loop(workers.begin(), workers.end());
    run_in_order(loop, sinks, setup.sizes, setup.memory.held_output);
    return counts;
  }
  if (setup.memory.streams) setup.stages.release();
  for (bool more = true; more;) {
    const std::uint64_t room = room_for_input(setup.scratch);
    Batch batch(setup.scratch);
    more = set_aside(batch, workers, setup, room);
    find_leads(batch, workers, setup, counts);
    const Residence residence(setup.stages, batch.leads().size(), setup.memory.streams);
    answer(batch, workers, setup, sinks);
  }
  return counts;
}

}  // namespace kerrata
