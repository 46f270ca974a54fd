// The decompressors behind decompressed(). Each takes any number of streams, end to end.
#pragma once

#include "io/streams/byte_source.hpp"

namespace kerrata {

Source gzip_decoder(Source compressed);
Source bzip2_decoder(Source compressed);
Source xz_decoder(Source compressed);
Source zstd_decoder(Source compressed);

}  // namespace kerrata
