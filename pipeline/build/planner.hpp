// Shares out an index's bytes among the stages' own proposals (Theorem 1.2 in practice).
#pragma once

#include "stages/plan.hpp"

namespace kerrata {

// The plan depends on the arguments alone, but for `threads`. `overrides` are from --x-set, and
// within Plan::ranges(): STAGE.NAME replaces a proposed value, and STAGE=0 leaves a stage out.
// Throws UsageError if they do not suit the text or each other, and Error, naming the size needed,
// if the required stages do not fit.
Plan make_plan(const Tuning& tuning, const StageReader& text, const NamedValues& overrides = {},
               int threads = 1);

}  // namespace kerrata
