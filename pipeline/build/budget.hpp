// The one place where --memory is divided.
#pragma once

#include <cstdint>

#include "io/store/stage_files.hpp"

namespace kerrata {

struct Budget {
  std::uint64_t least;  // the smallest --memory for this text
  std::uint64_t stage;  // BuildContext::memory
  int threads;          // fewer than asked for, if memory is short
};

// Throws Error, naming the amount needed, if `memory` is too little for the text.
Budget divide_memory(std::uint64_t memory, int threads, const StageReader& text);

// Makes the allocator give large blocks back to the system as soon as they are freed.
void keep_allocator_lean();
// Gives back the small ones too.
void release_free_memory();

}  // namespace kerrata
