// Reads options as getopt_long() does, and so as Bowtie does: they may stand anywhere, short ones
// may be joined, and long ones may be shortened.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "tools/command.hpp"

namespace kerrata::bowtie {

// Applies the options among the words, in order, and returns the other words. Throws UsageError.
std::vector<std::string> apply_gnu_options(const std::vector<Option>& options,
                                           std::span<const std::string> words);

}  // namespace kerrata::bowtie
