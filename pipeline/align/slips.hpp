// Command lines that can be carried out, but hardly as they were meant.
#pragma once

#include "pipeline/align/options.hpp"

namespace kerrata {

// Prints a warning for each slip.
void warn_of_slips(const AlignOptions& options, const ReadSource& reads);

}  // namespace kerrata
