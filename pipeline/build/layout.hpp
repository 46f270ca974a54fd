// Decides between one index and shards, by the memory that the index is to be searched in.
#pragma once

#include "pipeline/build/planner.hpp"

namespace kerrata {

// As make_plan(), but no part that a search must hold at once is larger than
// index_room(align_memory); 0 is no limit. Throws Error, naming the amount needed, if the memory or
// the index's size is too small for that.
Plan make_layout(Tuning tuning, std::uint64_t align_memory, const StageReader& text,
                 const NamedValues& overrides, int threads);

// The plan of one shard of `whole`, from its own text.
Plan make_shard_plan(const Plan& whole, const StageReader& text, const NamedValues& overrides,
                     int threads);

}  // namespace kerrata
