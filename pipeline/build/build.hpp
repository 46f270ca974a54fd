// Builds an index: reads the reference, plans, runs the stages that are missing, and publishes.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/build/planner.hpp"
#include "pipeline/build/reference.hpp"
#include "stages/text/alphabet.hpp"

namespace kerrata {

inline constexpr std::uint64_t kMostShares = 400;

struct BuildRequest {
  std::vector<std::string> references;
  OpenReference open_reference = open_raw;
  std::filesystem::path directory;
  Alphabet alphabet = Alphabet::kDna;
  Tuning tuning;
  NamedValues overrides;  // see make_plan()
  std::uint64_t memory = std::uint64_t{2} << 30;
  std::uint64_t align_memory = 0;   // see make_layout()
  std::optional<BuildShare> share;  // if it builds one, and not the index
  int threads = 1;
  std::filesystem::path scratch;  // empty for the index directory
  std::string until;              // empty for every stage
  bool force = false;
  bool quiet = false;
};

// Both take over the process's handling of SIGINT and SIGTERM while they run.
void build_index(const BuildRequest& request);
// What build_index() would do. It reads the reference and leaves no file.
std::string describe_build(const BuildRequest& request);

}  // namespace kerrata
