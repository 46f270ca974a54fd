// One thread of `bowtie`: takes chunks of queries, searches them in batches, and has them written.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "pipeline/bowtie/query_writer.hpp"
#include "stages/query/pairs/pair_searcher.hpp"

namespace kerrata::bowtie {

class QueryAligner final : public ChunkWorker {
 public:
  QueryAligner(const BowtieRun& run, QuerySource& source);

  bool take(std::size_t amount) override { return source_.take(chunk_, amount); }
  void work(ChunkOutput& output) override;

  const Summary& summary() { return writer_.summary(); }

 private:
  // The search for one query of a batch.
  struct Slot {
    std::array<ReadTask, 2> reads;
    PairTask pair;
    bool searched = false;
    bool exact_only = false;  // so far
  };

  void prepare(const Query& query, Slot& slot);
  void prepare_single(const Query& query, Slot& slot);
  void prepare_pair(const Query& query, Slot& slot);
  void search_inexact(std::span<const Query> queries);
  void deliver(const Query& query, Slot& slot, ChunkOutput& output);
  Strands first_strands(bool paired) const;

  const SearchRules& rules_;
  QuerySource& source_;
  QueryChunk chunk_;
  Searcher searcher_;
  PairSearcher pair_searcher_;
  TaskMaker maker_;
  QueryWriter writer_;
  std::vector<Slot> slots_{Searcher::kBatch};
  std::vector<Task*> singles_;
  std::vector<PairTask*> pairs_;
};

}  // namespace kerrata::bowtie
