// `bowtie`: aligns reads by Bowtie 1's rules, and writes what it would.
#pragma once

#include <filesystem>
#include <functional>

#include "pipeline/bowtie/options.hpp"

namespace kerrata::bowtie {

// `opened` is given the folder of the index that is about to be searched. Throws Error.
void align(const BowtieOptions& options,
           const std::function<void(const std::filesystem::path&)>& opened);

}  // namespace kerrata::bowtie
