// Chooses the probes that meet a task's need.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "stages/query/parts/stretch_finder.hpp"
#include "stages/query/probes/probe_cutter.hpp"

namespace kerrata {

struct ProbeRules {
  WindowRule windows{};
  // Set for a shard, which only holds matches of so many letters across its end, and cannot be
  // scanned in place of probing.
  std::optional<std::uint32_t> longest{};
};

class ProbePlanner {
 public:
  ProbePlanner(const StageSet& stages, const Switches& switches, ProbeRules rules,
               Searcher& searcher);

  // They are good until the next call. There are none if a scan of the text is cheaper.
  std::span<const Probe> probes_for(const Task& task, Need need);

 private:
  // Probes of one size, `stride` apart. Every window holds one that has at most `most` mismatches.
  struct Tiling {
    std::uint32_t size;
    std::uint32_t stride;
    int most;
  };

  Tiling cheapest_tiling();
  std::span<const Probe> for_windows(std::uint32_t length);
  std::span<const Probe> for_gaps(const Task& task, int most);
  double scan_cost(int most) const;

  TextView text_;
  Switches switches_;
  ProbeRules rules_;
  std::uint32_t longest_;
  ProbePricer pricer_;
  ProbeCutter cutter_;
  std::optional<Tiling> tiling_;
  std::map<std::tuple<std::uint32_t, int, int>, std::vector<Probe>>
      plans_;  // by length, most, indels
  std::vector<Probe> probes_;
};

}  // namespace kerrata
