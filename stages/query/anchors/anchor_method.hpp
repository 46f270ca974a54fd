// The search for long reads (Theorem 1.5), through anchors, errata trees, grids and runs.
#pragma once

#include <memory>

#include "io/store/stage_files.hpp"
#include "stages/query/method.hpp"

namespace kerrata {

// It declines a read in which it cannot place k + 1 seeds.
std::unique_ptr<Method> make_anchor_method(const StageSet& stages, const Switches& switches,
                                           Verifier& verifier);

}  // namespace kerrata
