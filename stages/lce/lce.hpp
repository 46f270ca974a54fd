// Longest common extensions in the text (the structure behind Lemma 3.3), from a sparse
// synchronizing set: a query compares 3τ + 1 letters at most, then takes one range minimum.
//
// Parts: samples, ranks and blocks as in SparseSync; `shared`, the letters each rank shares with
// the one before; `minima`, a sparse table over blocks of those.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "stages/stage.hpp"
#include "stages/suffix_array/sparse_sync.hpp"

namespace kerrata {

extern const Stage kLceStage;

struct LceParameters {
  std::uint64_t window = 258;  // the least τ to try; this keeps the stage to about a bit a letter

  void each_field(auto&& visit) { visit("window", window, 1, 1 << 24); }
  // Nothing unless the tuned reads are long enough to gain by jumps.
  static std::optional<LceParameters> propose(const Plan& plan);
  std::string explain(const Plan& plan) const;
};

using LceFacts = LceParameters;  // with the τ that was taken

class LceView {
 public:
  explicit LceView(const StageSet& stages);

  // How many letters, up to `limit`, the suffixes at `a` and `b` share. Both have `limit` letters.
  std::uint32_t extension(std::uint64_t a, std::uint64_t b, std::uint32_t limit) const;
  // The most letters that extension() compares one word at a time.
  std::uint64_t reach() const { return sync_.reach(); }

 private:
  std::uint32_t least_shared(std::size_t begin, std::size_t end) const;

  TextView text_;
  SparseSync sync_;
  std::span<const std::uint32_t> shared_;
  std::span<const std::uint32_t> minima_;
};

}  // namespace kerrata
