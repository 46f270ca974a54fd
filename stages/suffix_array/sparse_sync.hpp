// A sparse τ-synchronizing set (Theorem 6.1) of the padded text, and the order of its suffixes.
// With it, suffixes that share their first 3τ + 1 letters compare in constant time.
//
// A window of τ letters has an identifier unless its period is τ/3 or less. Position i is a sample
// if the least identifier of the windows at i to i + τ is the first or the last. So equal text has
// equal samples, and a position with no sample within τ starts a run, which breaks 2τ - 1 letters
// after the next sample.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "stages/text/text_view.hpp"

namespace kerrata {

// A view of the samples in text order. The last is a sentinel, τ letters past the text.
struct SparseSync {
  std::uint64_t window = 0;                // τ, a multiple of 3
  std::span<const std::uint64_t> samples;  // position * 2, plus 1 after a run that breaks upwards
  std::span<const std::uint32_t> ranks;    // of their suffixes, from 1; the sentinel has 0
  std::span<const std::uint32_t> blocks;   // the first sample from each 2^block_bits() positions

  std::uint64_t reach() const { return 3 * window + 1; }
  unsigned block_bits() const { return bits_for(window); }
  std::uint64_t position(std::size_t sample) const { return samples[sample] / 2; }

  // The first sample at or after `from`, which is at most the text's size.
  std::size_t next(std::uint64_t from) const {
    std::size_t sample = blocks[from >> block_bits()];
    while (position(sample) < from) ++sample;
    return sample;
  }

  // Suffixes that share reach() letters are ordered by this key, then by the rank of `sample`,
  // which is next(from). The key is 0 outside runs.
  std::uint64_t run_key(std::uint64_t from, std::size_t sample) const {
    const std::uint64_t distance = position(sample) - from;
    if (distance < window) return 0;
    return samples[sample] % 2 == 0 ? distance : ~distance;
  }
};

struct SparseSyncArrays {
  // The memory that rank_sparse_sync() takes for each sample, at its peak.
  static constexpr std::uint64_t kPeakBytes = 48;

  std::uint64_t window = 0;
  std::vector<std::uint64_t> samples;
  std::vector<std::uint32_t> ranks;
  std::vector<std::uint32_t> blocks;

  SparseSync view() const { return {window, samples, ranks, blocks}; }
  std::uint64_t bytes() const { return 12 * samples.size() + 4 * blocks.size(); }
};

// The least τ worth using that should give `letters` letters at most `most_samples` samples.
std::uint64_t sparse_window(std::uint64_t letters, std::uint64_t most_samples);

// Fills all but the ranks, doubling `window` until there are at most `most_samples`.
SparseSyncArrays find_sparse_sync(const TextView& text, std::uint64_t window,
                                  std::uint64_t most_samples, int threads,
                                  const std::function<void(double)>& progress);

void rank_sparse_sync(const TextView& text, SparseSyncArrays& sync, int threads);

}  // namespace kerrata
