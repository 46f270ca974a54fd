// The short-pattern index (Theorem 1.4) as a stage. Its plan keys are the members of
// ShortParameters, each as short.NAME; short.suffixes only makes the estimate exact.
#pragma once

#include <cstdint>
#include <optional>

#include "stages/stage.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

extern const Stage kShortStage;

// The plan keys of the fastest short index for reads of `length` or more with `mismatches`, if one
// takes at most `allowance` bytes and should clearly beat the suffix array.
std::optional<Settings> propose_short(const TextView& text, int mismatches, std::uint64_t length,
                                      std::uint64_t allowance);

}  // namespace kerrata
