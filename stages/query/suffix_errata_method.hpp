// The search of the errata tree over all suffixes: mismatches (Theorem 1.1) and wildcards
// (Theorem 1.3) at a cost that does not grow with the alphabet.
#pragma once

#include <memory>

#include "io/store/stage_files.hpp"
#include "stages/query/method.hpp"

namespace kerrata {

// Null if the stage holds no tree.
std::unique_ptr<Method> make_suffix_errata_method(const StageSet& stages, const Switches& switches,
                                                  Verifier& verifier);

}  // namespace kerrata
