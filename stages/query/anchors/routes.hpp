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
  AnchorRoutes(const TextView& text, const TreeWalker& walker)
      : CandidateSource(Offers::kTaskByTask), text_(text), walker_(walker) {}

  // The route, and what it points to, must last until its candidates are verified.
  std::uint32_t add(const AnchorRoute& route) {
    routes_.push_back(route);
    return routes_.size() - 1;
  }
  // Filled in place, as a copy of fields that were just written would wait for them.
  [[gnu::always_inline]] std::uint32_t add_plain(const Lookup lookup) {
    routes_.emplace_back().lookup = lookup;
    return routes_.size() - 1;
  }
  void clear() { routes_.clear(); }
  std::size_t size() const { return routes_.size(); }
  const AnchorRoute& operator[](std::uint32_t route) const { return routes_[route]; }

  bool owns(const Candidate& candidate, Mismatches& mismatches) const override;

 private:
  bool came_by_its_steps(const Candidate& candidate, std::span<const std::uint32_t> offsets) const;
  unsigned text_letter(const Candidate& candidate, std::uint32_t offset) const;

  TextView text_;
  const TreeWalker& walker_;
  std::vector<AnchorRoute> routes_;
};

}  // namespace kerrata
