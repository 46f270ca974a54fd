// A read's whole way, from its record in the input to its records in the output.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "pipeline/align/record_writer.hpp"
#include "pipeline/passes/query_loop.hpp"
#include "stages/query/pairs/pair_searcher.hpp"
#include "stages/query/pairs/part_pairer.hpp"
#include "stages/query/parts/part_searcher.hpp"

namespace kerrata {

// One for each thread.
class ReadAligner {
 public:
  ReadAligner(AlignRun& run, bool paired);

  // Mates are neighbours. With no output, it only rehearses; see QueryWorker.
  void align(std::span<const Read> reads, ChunkLeads leads, ChunkOutput* output);
  // Gives a task the read of this number as align() would. Returns whether an adapter was clipped.
  bool assign(const Read& read, std::size_t number, Task& task) const;

  AlignStatistics statistics() const;

 private:
  void trim_and_pack(std::span<const Read> reads, std::size_t first, ChunkLeads leads);
  void search_pairs();
  void search_lone_reads();
  void finish_read(std::size_t read);
  void finish_pair(std::size_t first);
  // Replaces `parts`, which stay empty if the read has a whole hit.
  void search_in_part(std::size_t read, const Goal& goal, std::vector<Alignment>& parts);
  void deliver_lone(std::size_t read, const Goal& goal, std::span<const Alignment> parts,
                    const AlignmentConsumer<Alignment>& consumer);

  const AlignOptions& options_;
  const bool paired_;
  Trimmer trimmer_;
  Searcher searcher_;
  PairSearcher pair_searcher_;
  std::optional<PartSearcher> part_searcher_;
  std::optional<PartPairer> part_pairer_;
  RecordWriter writer_;
  std::uint64_t adapters_ = 0;  // reads that had one

  // Of the batch in hand.
  bool writes_ = true;
  std::size_t size_ = 0;  // in reads
  std::vector<Task> tasks_;
  std::vector<std::uint64_t> seeds_;
  std::vector<PairTask> pairs_;
  std::vector<PairTask*> searched_pairs_;
  std::vector<Task*> lone_;
  Goal lone_goal_{.most = -1};  // of the last such read; the next is likely the same
  PartPairer::Parts parts_;     // of one read or pair
};

}  // namespace kerrata
