// One share of the anchors: the sorted entries of a range of buckets. Which buckets become wide
// depends on those before them, so that is left to the job that joins the shares.
//
// The part `wide` has the entries, and `buckets` has a number and a size for each that has any.
#pragma once

#include <cstdint>

#include "stages/stage.hpp"

namespace kerrata {

class AnchorShareWriter {
 public:
  struct Bucket {
    std::uint64_t number = 0;
    std::uint64_t size = 0;
  };

  // `found` counts the share's anchors with their repeats.
  AnchorShareWriter(StageWriter& output, std::uint64_t found);

  // As AnchorTableWriter's.
  void add(std::uint64_t group, std::uint64_t entry);
  void finish();

 private:
  OutputFile& entries_;
  OutputFile& buckets_;
  Bucket bucket_;
};

// Writes the table from context.shares.
void join_anchor_shares(BuildContext& context);

}  // namespace kerrata
