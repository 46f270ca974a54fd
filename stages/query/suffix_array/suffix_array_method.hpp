// The method that every index has: pieces of the pattern looked up in the suffix array, or a scan
// of the text. It is exact for any task, and never declines.
#pragma once

#include <memory>

#include "io/store/stage_files.hpp"
#include "stages/query/method.hpp"

namespace kerrata {

// Uses the context and lce stages if the index has them.
std::unique_ptr<Method> make_suffix_array_method(const StageSet& stages, const Switches& switches,
                                                 Verifier& verifier);

}  // namespace kerrata
