// Turns the reference's files into the text stage.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "io/store/stage_files.hpp"
#include "io/streams/byte_source.hpp"
#include "stages/text/alphabet.hpp"

namespace kerrata {

// Gives the bytes of the file of this name.
using OpenReference = std::function<Source(const std::string&)>;

// Reads each file once, so pipes will do. The stage lies in nameless files in `scratch`, since only
// its checksums tell whether the index needs it. `progress` is given the letters read so far.
StageReader read_reference(const std::vector<std::string>& files, const OpenReference& open,
                           Alphabet alphabet, const std::filesystem::path& scratch,
                           const std::function<void(std::uint64_t)>& progress);

}  // namespace kerrata
