// Searches the short-pattern index (Theorem 1.4).
#pragma once

#include <memory>

#include "io/store/stage_files.hpp"
#include "stages/query/method.hpp"

namespace kerrata {

// Needs the short stage. Takes patterns of short.shortest letters or more with no open letters, at
// any k, and declines those that lie in large repeats.
std::unique_ptr<Method> make_short_method(const StageSet& stages, const Switches& switches,
                                          Verifier& verifier);

}  // namespace kerrata
