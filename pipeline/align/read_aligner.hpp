// A read's whole way, from its record in the input to its records in the output.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "pipeline/align/record_writer.hpp"
#include "stages/query/pairs/pair_searcher.hpp"

namespace kerrata {

// One for each thread.
class ReadAligner {
 public:
  ReadAligner(AlignRun& run, bool paired);

  // Mates are neighbours.
  void align(std::span<const Read> reads, ChunkOutput& output);

  AlignStatistics statistics() const;

 private:
  void trim_and_pack(std::span<const Read> reads);
  void search_pairs();
  void search_lone_reads();
  void write(std::span<const Read> reads);
  void write_pair(PairTask& pair);

  const AlignOptions& options_;
  const int k_;
  const bool paired_;
  Searcher searcher_;
  PairSearcher pair_searcher_;
  RecordWriter writer_;

  // Of the batch in hand.
  std::size_t size_ = 0;  // in reads
  std::vector<Task> tasks_;
  std::vector<std::uint64_t> seeds_;
  std::vector<PairTask> pairs_;
  std::vector<PairTask*> searched_pairs_;
  std::vector<Task*> lone_;
};

}  // namespace kerrata
