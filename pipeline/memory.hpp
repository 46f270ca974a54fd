// How `kerrata align` and `kerrata search` divide their memory, the index's mapped pages included.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "io/store/stage_files.hpp"
#include "stages/query/switches.hpp"

namespace kerrata {

struct MemoryRequest {
  std::uint64_t budget;  // 0 for what the control group, or the machine, has
  int threads;
  bool sorts;
};

struct MemoryShares {
  int threads;                // as many of those asked for as fit
  std::uint64_t held_output;  // records that wait for their turn in the ordered loop
  std::uint64_t sorting;      // of records
  bool tight;                 // whether searches must hold few hits

  // For an index in shards.
  bool streams;  // whether only one of them, or the text, may be resident
  std::uint64_t lead_sorting;
  std::size_t batch;  // reads that meet the shards together

  std::string note;  // for the user, if there is anything to say

  // Tightens the switches where it must.
  void apply_to(Switches& switches) const;
};

// Throws UsageError, with the amount needed, if a budget is given and is too small. Warns if the
// machine's memory is.
MemoryShares divide_memory(const StageSet& stages, const MemoryRequest& request);

}  // namespace kerrata
