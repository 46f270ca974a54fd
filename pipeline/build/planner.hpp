// Shares out an index's bytes among the stages' own proposals (Theorem 1.2 in practice).
#pragma once

#include "stages/plan.hpp"

namespace kerrata {

// Set aside for the manifest, or for a shard's part of it.
inline constexpr std::uint64_t kManifestBytes = 16 << 10;

// The default size is in proportion to the text, but no less than 64 MiB.
std::uint64_t proportional_index_size(const TextFacts& text);
std::uint64_t default_index_size(const TextFacts& text);
// Of a text whose own stage takes `text_bytes`.
std::uint64_t least_index_size(const TextFacts& text, std::uint64_t text_bytes);

// The plan depends on the arguments alone, but for `threads`. `overrides` are from --x-set, and
// within Plan::ranges(): STAGE.NAME replaces a proposed value, and STAGE=0 leaves a stage out.
// Throws UsageError if they do not suit the text or each other, and Error, naming the size needed,
// if the required stages do not fit.
Plan make_plan(const Tuning& tuning, const StageReader& text, const NamedValues& overrides = {},
               int threads = 1);

}  // namespace kerrata
