// What `kerrata align` is asked to do; docs/usage.md explains each option.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/alignments/sam_header.hpp"
#include "io/compression/compressed_output.hpp"
#include "io/reads/read_source.hpp"
#include "pipeline/align/match_rules.hpp"
#include "pipeline/align/reporting.hpp"
#include "pipeline/align/trimming.hpp"
#include "stages/query/pairs/pair_rule.hpp"
#include "stages/query/switches.hpp"

namespace kerrata {

enum class AlignmentFormat : std::uint8_t { kSam, kBam, kCram };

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

  std::string preset;
  bool adapter_by_preset = false;  // so that one named later takes its place
  MatchRules matching;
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
  std::string counts;

  int threads = 1;
  std::uint64_t memory = 0;  // 0 if not given
  std::string scratch;
  bool quiet = false;
  Switches switches;
  std::string version;
  std::string command_line;
};

}  // namespace kerrata
