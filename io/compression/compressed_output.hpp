// Sinks that compress. None outlives its destination.
#pragma once

#include <memory>
#include <string_view>

#include "io/streams/destination.hpp"

namespace kerrata {

struct Compression {
  int level = 3;  // 0 to 9
  int threads = 1;
};

// BGZF, which any gzip reader takes. The bytes do not depend on the threads.
std::unique_ptr<ByteSink> open_bgzf(Destination& destination, Compression compression);

// Compresses as the name's ending says: .gz, .bgz, .bz2, .xz or .zst; otherwise not at all.
std::unique_ptr<ByteSink> open_by_extension(Destination& destination, std::string_view name,
                                            Compression compression);

}  // namespace kerrata
