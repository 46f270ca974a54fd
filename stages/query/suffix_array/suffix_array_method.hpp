// The method that every index has: pieces of the pattern looked up in the suffix array, or a scan
// of the text. It is exact for any task, and never declines.
#pragma once

#include <memory>

#include "io/store/stage_files.hpp"
#include "stages/query/method.hpp"

namespace kerrata {

// Uses the context and lce stages if the index has them. Experiments: scan=0|1, pieces=N,
// context=0, kangaroo=0|1, and search_worth=N, the entries that cost as much as a binary search.
std::unique_ptr<Method> make_suffix_array_method(const StageSet& stages, const Switches& switches);

}  // namespace kerrata
