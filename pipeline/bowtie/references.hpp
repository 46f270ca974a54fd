// `bowtie-build` and `bowtie-inspect`: a reference on its way into a Bowtie index, and out of one.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "pipeline/bowtie/companion.hpp"

namespace kerrata::bowtie {

struct EbwtRequest {
  std::vector<std::string> references;
  bool literal = false;  // whether those are sequences, not FASTA files
  std::string base;
  CompanionBuild build;
};

// Writes the six files, and their companion.
void build_ebwt(const EbwtRequest& request);

struct InspectRequest {
  std::string base;
  bool titles = false;
  bool summary = false;
  std::uint64_t width = 60;
};

// To standard output.
void inspect_ebwt(const InspectRequest& request);

}  // namespace kerrata::bowtie
