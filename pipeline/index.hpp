// A finished index, opened for reading.
#pragma once

#include <filesystem>

#include "io/store/settings.hpp"
#include "io/store/stage_files.hpp"

namespace kerrata {

struct Index {
  std::filesystem::path directory;
  Settings plan;  // has tuning.mismatches, tuning.read_length and tuning.index_size
  StageSet stages;
};

// Throws Error if the index is missing, unfinished, too new, or has a file of the wrong size.
Index open_index(const std::filesystem::path& directory);

}  // namespace kerrata
