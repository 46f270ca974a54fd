// Runs `align` or `search` over all its input, with any index.
//
// With an ordinary index that is the ordered loop. With one in shards, each large batch of input is
// set aside on disk, passes over the shards find its leads (stages/query/leads.hpp), and the
// ordered loop then searches those against the whole text. So every rule sees the whole reference.
#pragma once

#include <filesystem>
#include <span>
#include <string_view>

#include "pipeline/memory.hpp"
#include "pipeline/ordered_loop.hpp"
#include "pipeline/progress.hpp"
#include "stages/query/parts/stretch_finder.hpp"
#include "stages/query/task.hpp"

namespace kerrata {

// The leads of a chunk's items, which are reads, mates or patterns. It is empty for an ordinary
// index.
struct ChunkLeads {
  std::span<Leads> leads;
  LeadStore* store = nullptr;

  void give(std::size_t item, Task& task) const {
    task.leads = leads.empty() ? nullptr : &leads[item];
    task.lead_store = store;
  }
};

class QueryWorker : public ChunkWorker {
 public:
  void work(ChunkOutput& output) final {
    prepare();
    answer({}, output);
  }

  // Makes the chunk that take() took the one in hand, and returns the number of its items.
  virtual std::size_t prepare() = 0;
  virtual void answer(ChunkLeads leads, ChunkOutput& output) = 0;

  // The rest serve an index in shards. These two set the chunk in hand aside, and take one up
  // again; its bytes last until the next, and 16 more may be read.
  virtual void pack(ByteBuffer& bytes) const = 0;
  virtual void unpack(std::string_view bytes) = 0;
  // Gives the task an item's pattern, strands, k and indels.
  virtual void assign(std::size_t item, Task& task) = 0;
  // Searches as answer() would, but writes and counts nothing, so that the leads say what more they
  // need. Only the items that have just got `fresh` leads matter.
  virtual void rehearse(ChunkLeads /*leads*/, const std::vector<bool>& /*fresh*/) {}
};

struct QuerySetup {
  const StageSet& stages;
  const Switches& switches;
  const MemoryShares& memory;
  Progress& progress;
  ChunkSizes sizes;
  std::size_t spooled_chunk;  // the amount to take, for a chunk that is set aside
  std::filesystem::path scratch;
  Need first_need = kWholeHits;
  WindowRule windows{};
};

// Returns the counts of the searches of shards, if there are any.
SearchCounts run_queries(std::span<QueryWorker* const> workers, std::span<ByteSink* const> sinks,
                         const QuerySetup& setup);

}  // namespace kerrata
