// Sinks that compress. None outlives its destination.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "io/streams/destination.hpp"

namespace kerrata {

struct Compression {
  int level = 3;  // 0 to 9
  int threads = 1;
};

// What a file's name asks for, in upper case: {".FQ", ".GZ"} for a.fq.gz, and {".SAM", ""} for
// a.sam.
struct Endings {
  explicit Endings(std::string_view name);

  std::string format;
  std::string compression;  // .GZ, .BGZ, .BZ2, .XZ, .ZST or empty
};

// Compresses as the name's ending says.
std::unique_ptr<ByteSink> open_by_extension(Destination& destination, std::string_view name,
                                            Compression compression);

}  // namespace kerrata
