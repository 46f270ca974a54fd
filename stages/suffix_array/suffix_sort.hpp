// Sorts suffixes in memory.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "io/store/radix_sort.hpp"
#include "stages/suffix_array/sparse_sync.hpp"

namespace kerrata {

struct KeyedSuffix {
  std::uint64_t key;
  std::uint64_t position;

  // The radix sort sees the key alone.
  static constexpr std::size_t size() { return 1; }
  std::uint64_t operator[](std::size_t) const { return key; }
};

using Suffixes = std::span<KeyedSuffix>;

// Here and below, `spare` has room for as many records as `suffixes`.
inline void sort_by_key(Suffixes suffixes, KeyedSuffix* spare) {
  if (suffixes.size() != 2) return radix::sort_through(suffixes, spare);
  const bool swapped = suffixes[1].key < suffixes[0].key;  // no branch: it would be a coin's toss
  const KeyedSuffix pair[] = {suffixes[swapped], suffixes[!swapped]};
  std::ranges::copy(pair, suffixes.begin());
}

// Calls visit(group) for each stretch of two or more equal keys, which it may change.
template <class Visit>
void for_each_tie(Suffixes suffixes, Visit visit) {
  for (std::size_t begin = 0, end = 0; begin < suffixes.size(); begin = end) {
    for (++end; end < suffixes.size() && suffixes[end].key == suffixes[begin].key;) ++end;
    if (end - begin > 1) visit(suffixes.subspan(begin, end - begin));
  }
}

using GroupOrderer = std::function<void(std::span<const Suffixes>)>;

// Takes suffixes that are sorted by their keys, which are their first words, and orders them by
// their first `reach` letters at least. The groups that share those go to `order_groups`, some at a
// time, and it may change their keys. The keys are the first words again on return.
void break_ties(const TextView& text, std::uint64_t reach, Suffixes suffixes, KeyedSuffix* spare,
                const GroupOrderer& order_groups);

// Sorts whole suffixes, given their first words as keys, which are kept.
void sort_suffixes(const TextView& text, const SparseSync& sync, Suffixes suffixes,
                   KeyedSuffix* spare);

}  // namespace kerrata
