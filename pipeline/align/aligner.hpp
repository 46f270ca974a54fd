// Finds the hits of reads, and has them written.
#pragma once

#include <memory>
#include <span>

#include "pipeline/align/record_writer.hpp"

namespace kerrata {

// One for each thread.
class Aligner {
 public:
  virtual ~Aligner() = default;

  // Takes at most Searcher::kBatch reads, or pairs of neighbours.
  virtual void align(std::span<const Read> reads, RecordWriter& writer) = 0;
  virtual SearchCounts counts() const = 0;
};

std::unique_ptr<Aligner> make_single_aligner(const AlignRun& run);
std::unique_ptr<Aligner> make_pair_aligner(const AlignRun& run);

}  // namespace kerrata
