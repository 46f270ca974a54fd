// What `kerrata align` is asked to do; docs/usage.md explains each option.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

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

struct Lane {
  std::string reads;
  std::string mates;                    // empty if there are none, as are the other paths below
  std::optional<ReadGroup> read_group;  // all lanes have one, or none has
};

struct AlignOptions {
  std::vector<std::string> read_files() const {
    std::vector<std::string> files;
    for (const Lane& lane : lanes) {
      files.push_back(lane.reads);
      if (!lane.mates.empty()) files.push_back(lane.mates);
    }
    return files;
  }
  bool has_read_groups() const { return lanes[0].read_group.has_value(); }

  std::string index;
  std::vector<Lane> lanes;  // at least one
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
  bool sort = false;
  bool keep_tags = false;
  bool skip_unaligned = false;
  std::string unaligned;
  std::string stats;

  int threads = 1;
  std::uint64_t memory = 0;  // 0 if not given
  std::string scratch;
  bool quiet = false;
  Switches switches;
  std::string version;
  std::string command_line;
};

}  // namespace kerrata
