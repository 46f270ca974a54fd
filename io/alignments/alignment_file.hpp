// SAM, BAM and CRAM files, as sinks for encoded records.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "io/alignments/sam_header.hpp"
#include "io/compression/compressed_output.hpp"
#include "io/streams/destination.hpp"

namespace kerrata {

// Appends `count` upper-case letters of a contig, from `offset`.
using ReferenceLetters = std::function<void(std::size_t contig, std::uint64_t offset,
                                            std::uint64_t count, std::string& out)>;

// Each writes the header at once. The sink takes whole records as BAM encodes them. If there is an
// `index`, they must be sorted, and finish() writes a .bai, .csi or .crai to it.
std::unique_ptr<ByteSink> open_bam(Destination& destination, const SamHeader& header,
                                   Compression compression, ByteSink* index);
// htslib reads the letters from a copy in the temporary directory, and looks nowhere else.
// If `letters` is empty, the records hold all their bases and the header has no digests.
std::unique_ptr<ByteSink> open_cram(Destination& destination, const SamHeader& header,
                                    const ReferenceLetters& letters, Compression compression,
                                    ByteSink* index);

}  // namespace kerrata
