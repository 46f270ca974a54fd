// How `kerrata align` divides --memory. The pages of the mapped index are not counted.
#pragma once

#include <cstdint>

#include "pipeline/align/options.hpp"

namespace kerrata {

struct AlignMemory {
  std::uint64_t held_output;  // records that wait for their turn in the ordered loop
  std::uint64_t sorting;
};

// Throws UsageError, with the amount needed, if --memory is too small.
AlignMemory divide_align_memory(const AlignOptions& options);

}  // namespace kerrata
