// The ways by which the anchors reach a place. A hit may be reached by many, and belongs to the one
// that its mismatches single out.
#pragma once

#include <cstdint>
#include <vector>

#include "stages/query/anchors/lookup.hpp"
#include "stages/query/anchors/periodic_seed.hpp"
#include "stages/query/verifier.hpp"

namespace kerrata {

struct AnchorRoute {
  Lookup lookup;
  // For a periodic seed: which of its misperiods is the anchor, or their count for none.
  const PeriodicSeed* periodic = nullptr;
  std::uint8_t misperiod = 0;
  // The side whose tree gave the steps, and the depth of that tree.
  Side walked = kRight;
  std::uint8_t depth = 0;
  // How many mismatches the first `depth` letters of one side may have.
  Side counted = kRight;
  std::uint8_t fewest = 0;
  std::uint8_t most = kMaxMismatches;
};

class AnchorRoutes final : public CandidateSource {
 public:
  AnchorRoutes(const TextView& text, const TreeWalker& walker) : text_(text), walker_(walker) {}

  // The route, and what it points to, must last until its candidates are verified.
  std::uint32_t add(const AnchorRoute& route) {
    routes_.push_back(route);
    return routes_.size() - 1;
  }
  void clear() { routes_.clear(); }

  // The place at which the anchor lines up with the one that the route looked up.
  Candidate candidate(std::uint32_t route, Anchor anchor,
                      std::uint32_t step = TreeWalker::kNoStep) const {
    const Lookup& lookup = routes_[route].lookup;
    const std::uint64_t length = lookup.task->length();
    return candidate(route,
                     anchor.point - (anchor.backward ? length - lookup.offset : lookup.offset),
                     lookup.reverse != anchor.backward, step);
  }
  // Each piece of a lower rank holds a mismatch.
  Candidate candidate(std::uint32_t route, std::uint64_t position, bool reverse,
                      std::uint32_t step = TreeWalker::kNoStep) const {
    const Lookup& lookup = routes_[route].lookup;
    return {lookup.task, position, reverse, static_cast<std::uint8_t>(lookup.rank), route, step};
  }

  bool owns(const Candidate& candidate, Mismatches& mismatches) const override;

 private:
  bool came_by_its_steps(const Candidate& candidate, std::span<const std::uint32_t> offsets) const;
  unsigned text_letter(const Candidate& candidate, std::uint32_t offset) const;

  TextView text_;
  const TreeWalker& walker_;
  std::vector<AnchorRoute> routes_;
};

}  // namespace kerrata
