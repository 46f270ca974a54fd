// Writes what was chosen for each query: its records, its copy in a side file, and its counts.
#pragma once

#include <optional>
#include <vector>

#include "pipeline/bowtie/copy_counter.hpp"
#include "pipeline/bowtie/outputs.hpp"
#include "pipeline/bowtie/read_task.hpp"
#include "pipeline/bowtie/summary.hpp"
#include "pipeline/ordered_loop.hpp"

namespace kerrata::bowtie {

// What the threads of one `bowtie` share.
struct BowtieRun {
  const BowtieOptions& options;
  const StageSet& stages;
  const HitEncoder& encoder;
  const BowtieOutputs& outputs;
};

// One for each thread.
class QueryWriter {
 public:
  explicit QueryWriter(const BowtieRun& run);

  // Then write() gets what the query's selector chose, if it was searched, and end() follows.
  // `tasks` are its reads'.
  void begin(const Query& query, const ReadTask* tasks, ChunkOutput& output);
  void write(const Verdict& verdict, std::span<const Alignment> hits);
  void write(const Verdict& verdict, std::span<const AlignmentPair> pairs);
  void end();

  Summary& summary() { return summary_; }

 private:
  std::size_t take_turns(const Verdict& verdict, std::size_t offered);
  const Alignment& with_tail(const Pattern& read, const Alignment& hit);
  PlacedRead place(int mate, const Alignment& hit);
  void put(const PlacedRead& hit, const PlacedRead* other);

  const BowtieRun& run_;
  const SearchRules& rules_;
  TextView text_;
  std::optional<CopyCounter> copies_;                // if they are shown
  std::array<std::vector<Mismatch>, 2> mismatches_;  // by mate
  Alignment whole_;
  Summary summary_;

  // The query in hand.
  const Query* query_ = nullptr;
  const ReadTask* tasks_ = nullptr;
  ChunkOutput* output_ = nullptr;
  Fate fate_ = kHasNoHit;
  Tally tally_;
  std::uint64_t taken_ = 0;  // of the hits to be written
};

}  // namespace kerrata::bowtie
