// Aligns reads or pairs to an index, and writes SAM, BAM or CRAM.
#pragma once

#include "pipeline/align/options.hpp"

namespace kerrata {

// Throws Error or UsageError.
void align(AlignOptions options);

}  // namespace kerrata
