// What `kerrata align` is asked to do; docs/usage.md explains each option.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "io/alignments/sam_header.hpp"
#include "io/compression/compressed_output.hpp"
#include "io/reads/read_source.hpp"
#include "pipeline/align/reporting.hpp"
#include "stages/query/pairs/pair_rule.hpp"
#include "stages/query/switches.hpp"

namespace kerrata {

enum class AlignmentFormat : std::uint8_t { kSam, kBam, kCram };

struct Trimming {
  std::uint32_t five = 0;
  std::uint32_t three = 0;

  // The bases to align; none if the read is too short.
  std::string_view apply(std::string_view bases) const {
    if (bases.size() <= std::uint64_t{five} + three) return bases.substr(0, 0);
    return {bases.data() + five, bases.size() - five - three};
  }
};

struct AlignOptions {
  std::string index;
  std::string reads;
  std::string mates;  // empty if there are none, as are the other paths
  ReadOptions reading;
  Trimming trimming;

  std::optional<int> mismatches;  // the index's, if not given
  Strands strands = Strands::kBoth;
  Reporting reporting;
  PairRule pairing;
  std::set<std::string> pair_options;  // the names of those given that only pairs use

  std::string output = "-";
  std::optional<AlignmentFormat> format;  // by the output's extension, if not given
  Compression compression;
  std::optional<ReadGroup> read_group;
  bool keep_tags = false;
  bool skip_unaligned = false;
  std::string unaligned;
  std::string stats;

  int threads = 1;
  bool quiet = false;
  Switches switches;
  std::string version;
  std::string command_line;
};

}  // namespace kerrata
