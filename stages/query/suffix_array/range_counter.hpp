// Counts the hits of a pattern that is all wildcards but for a short core, without visiting them.
//
// The directory gives the matches of the core. Those that leave the wildcards no room in their
// segment lie near its ends, and are looked at one by one.
#pragma once

#include <cstdint>
#include <optional>

#include "stages/query/task.hpp"
#include "stages/suffix_array/suffix_array.hpp"

namespace kerrata {

// Nothing if the core is too long for the directory.
std::optional<std::uint64_t> count_by_ranges(const SuffixArrayView& array, const Task& task);

}  // namespace kerrata
