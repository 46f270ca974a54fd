// The options of `kerrata align` that say what is trimmed from a read, what a hit is, and the
// presets.
#pragma once

#include "pipeline/align/options.hpp"
#include "tools/command.hpp"

namespace kerrata {

void declare_matching(Syntax& syntax, AlignOptions& options);

}  // namespace kerrata
