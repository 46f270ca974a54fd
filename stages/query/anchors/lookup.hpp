// One anchor of a read, looked up for one of its pieces, and what that says of a hit's mismatches.
#pragma once

#include <cstdint>
#include <span>

#include "stages/errata/tree_walker.hpp"
#include "stages/query/anchors/context_scan.hpp"
#include "stages/query/anchors/seeds.hpp"
#include "stages/query/verifier.hpp"

namespace kerrata {

struct Lookup {
  Task* task;
  const ReadPiece* pieces;  // by rank
  std::uint32_t rank;       // of the piece that must match
  std::uint32_t offset;     // of the anchor, in the strand of the read that it lies on
  std::uint32_t skip;       // the length of its fragment, or 0 for a misperiod
  bool reverse;             // that strand

  std::uint32_t side_length(Side side) const {
    return side == kLeft ? offset : task->length() - offset - skip;
  }
  std::uint64_t side_word(Side side, unsigned depth) const {
    return side == kRight ? task->patterns[reverse].word(offset + skip + depth)
                          : task->patterns[!reverse].word(task->length() - offset + depth);
  }
  // Whether a side runs towards the end of the read as given.
  bool runs_forward(Side side) const { return (side == kRight) != reverse; }
  // The boundary between two letters of the read as given at which a side starts.
  std::int64_t side_start(Side side) const {
    const std::uint32_t start = offset + (side == kRight ? skip : 0);
    return reverse ? task->length() - start : start;
  }

  // The place at which an anchor of the text lines up with this one.
  Candidate candidate(std::uint32_t route, Anchor anchor,
                      std::uint32_t step = TreeWalker::kNoStep) const {
    return candidate(route, anchor.point - (anchor.backward ? task->length() - offset : offset),
                     reverse != anchor.backward, step);
  }
  // Each piece of a lower rank holds a mismatch.
  Candidate candidate(std::uint32_t route, std::uint64_t position, bool strand,
                      std::uint32_t step = TreeWalker::kNoStep) const {
    return {task, position, strand, static_cast<std::uint8_t>(rank), route, step};
  }

  // Passes the entries of `group` that may be hits of this lookup.
  EntryFilter filter(const EntryLayout& layout, std::uint64_t group) const;
  // The search of one side in a tree that is `depth` letters deep.
  TreeQuery query(Side side, unsigned depth) const;
};

}  // namespace kerrata
