// The method for tasks with indels: offers the verifier the diagonals on which their probes match.
#pragma once

#include <memory>

#include "stages/query/method.hpp"
#include "stages/query/switches.hpp"

namespace kerrata {

// It declines no task.
std::unique_ptr<Method> make_gap_method(const StageSet& stages, const Switches& switches,
                                        Verifier& verifier);

}  // namespace kerrata
