// kerrata's own index of the reference in a Bowtie index.
//
// It lies in BASE.kerrata/FINGERPRINT or, if that cannot be written, under the user's cache. So an
// index whose files have changed is never taken for the old one. Its contigs are named by number,
// since Bowtie allows any titles, even equal ones.
#pragma once

#include "io/bowtie/ebwt_files.hpp"
#include "pipeline/index.hpp"

namespace kerrata::bowtie {

struct CompanionBuild {
  int threads = 1;
  bool quiet = false;
};

// Builds it first if it is missing, or waits for the process that is doing so. Throws Error.
Index open_companion(const EbwtFiles& files, CompanionBuild build);

}  // namespace kerrata::bowtie
