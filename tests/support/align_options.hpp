// The options of `kerrata align`, as the oracles read them and as a command line.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "stages/query/task.hpp"

namespace kerrata::test {

inline constexpr std::size_t kUnlimited = 1'000'000'000;

std::string strand_option(Strands strands);

// What makes a hit.
struct HitRules {
  int k = 0;
  bool percent = false;  // k is of each read's length
  bool indels = false;
  std::size_t clip = 0;
  int clip_mismatches = 1;
  Strands strands = Strands::kBoth;
  std::size_t trim5 = 0;
  std::size_t trim3 = 0;
  std::size_t min_length = 0;
  std::vector<std::string> adapters{};

  int k_for(std::size_t length) const;
  // What is left to align.
  std::string trimmed(const std::string& read) const;
  std::string arguments() const;
};

// Which hits are written.
struct ReportMode {
  std::string report;
  std::size_t max_hits = kUnlimited;
  std::size_t drop_above = kUnlimited;
  bool nh_ties = false;

  std::string arguments() const;
};

// What makes a proper pair.
struct PairLibrary {
  std::string orientation;
  std::uint64_t min_insert;
  std::uint64_t max_insert;
  bool dovetail = false;

  std::string arguments() const;
};

// How a run is made, which may change nothing but the winner of a tie.
struct RunSetup {
  std::string index = "ref.idx";
  std::string options{};
  std::size_t parts = 1;
  bool bam = false;
};

}  // namespace kerrata::test
