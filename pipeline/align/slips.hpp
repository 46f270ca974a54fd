// Command lines that can be carried out, but hardly as they were meant.
#pragma once

#include "pipeline/align/input.hpp"

namespace kerrata {

// Prints a warning for each slip.
void warn_of_slips(const AlignOptions& options, const InputFacts& reads);

}  // namespace kerrata
