// A finished index, opened for reading.
#pragma once

#include <filesystem>

#include "pipeline/build/manifest.hpp"
#include "stages/plan.hpp"

namespace kerrata {

struct Index {
  std::filesystem::path directory;
  Manifest manifest;
  Plan plan;
  StageSet stages;
};

// Throws Error if the index is missing, unfinished, too new, or has a file of the wrong size. It
// checks the checksums that cost next to nothing: all those of a small index.
Index open_index(const std::filesystem::path& directory);

}  // namespace kerrata
