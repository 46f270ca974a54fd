// Deals suffixes into lists that are small enough to sort in memory. All of a list's suffixes
// precede the next list's.
#pragma once

#include <cstdint>
#include <memory>

#include "stages/stage.hpp"
#include "stages/suffix_array/position_lists.hpp"
#include "stages/suffix_array/sparse_sync.hpp"

namespace kerrata {

struct Distribution {
  std::filesystem::path scratch;
  std::uint64_t list_size;  // the aim
  std::uint64_t memory;
  int threads;
  std::function<void(double)> progress;
};

// Deals every multiple of `sampling` in a segment by its first 18 bits. A frequent prefix makes a
// long list. Each prefix belongs to one share, and those of other shares are left out.
std::unique_ptr<PositionLists> distribute_by_prefix(const TextView& text, unsigned sampling,
                                                    BuildShare share, const Distribution& how);

// Deals one long list again, between suffixes drawn from it, however alike they are.
std::unique_ptr<PositionLists> distribute_by_splitters(const TextView& text, const SparseSync& sync,
                                                       const PositionLists& lists, std::size_t list,
                                                       const Distribution& how);

}  // namespace kerrata
