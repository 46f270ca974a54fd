// A finished index, opened for reading.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/store/settings.hpp"
#include "io/store/stage_files.hpp"

namespace kerrata {

struct Index {
  std::filesystem::path directory;
  Settings plan;  // has tuning.mismatches, tuning.read_length and tuning.index_size
  StageSet stages;
  std::vector<std::string> order;  // the stages' names, as they were built
};

// Throws Error if the index is missing, unfinished, too new, or has a file of the wrong size. It
// checks the checksums that cost next to nothing: all those of a small index.
Index open_index(const std::filesystem::path& directory);

}  // namespace kerrata
