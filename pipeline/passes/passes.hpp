// The passes that a batch goes through, each on all threads.
#pragma once

#include "pipeline/passes/batch.hpp"
#include "pipeline/passes/query_loop.hpp"

namespace kerrata {

// Fills the batch with up to about so much input. Returns whether there may be more.
bool set_aside(Batch& batch, std::span<QueryWorker* const> workers, const QuerySetup& setup,
               std::uint64_t most_bytes);

// Sorts what one shard has for the items that want leads.
void probe_shard(Batch& batch, std::span<QueryWorker* const> workers, const QuerySetup& setup,
                 const Shard& shard, ExternalSorter<2>& sorter, SearchCounts& counts);

// Counts the wants as met, and finds the next ones.
void rehearse(Batch& batch, std::span<QueryWorker* const> workers, const QuerySetup& setup);

void answer(Batch& batch, std::span<QueryWorker* const> workers, const QuerySetup& setup,
            std::span<ByteSink* const> sinks);

}  // namespace kerrata
