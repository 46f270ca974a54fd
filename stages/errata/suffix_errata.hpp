// One errata tree over every suffix of the text, for any alphabet (Theorems 1.1 and 1.3). It has
// node lists, and an id is a text position.
//
// Plan: suffix_errata.bytes, the most it may take, and suffix_errata.depth, .leaf_size, .levels and
// .compact, the richest form to try. If no form with a level fits, the fact `levels` is 0.
#pragma once

#include <cstdint>

#include "stages/stage.hpp"

namespace kerrata {

extern const Stage kSuffixErrataStage;

// Adds the richest form of at most `levels` levels that is likely to fit in `allowance`, if any.
void propose_suffix_errata(Settings& plan, unsigned levels, std::uint64_t allowance);

}  // namespace kerrata
