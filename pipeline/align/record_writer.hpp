// Turns alignments into records, and counts what becomes of each read.
#pragma once

#include <array>
#include <span>

#include "pipeline/align/read_preparer.hpp"
#include "pipeline/align/statistics.hpp"
#include "pipeline/ordered_loop.hpp"
#include "stages/query/selection/alignment.hpp"
#include "stages/text/interval_cache.hpp"

namespace kerrata {

// A mate that is in no proper pair.
struct LoneMate {
  Verdict verdict;
  Alignment alignment;  // if one is chosen
};

// One for each thread. For each read or pair, call set_read() for each mate, then write.
class RecordWriter {
 public:
  RecordWriter(AlignRun& run, bool paired);

  void set_output(ChunkOutput& output) { output_ = &output; }
  // Fetches what the records of these searched tasks will need from a reference of many contigs.
  void fetch_contigs(std::span<Task* const> tasks);
  // The task is of the trimmed read. Both must last until the writing is done.
  void set_read(int mate, const Read& read, const Task& task);

  // These take what a Searcher or a PairSearcher delivers, piece by piece.
  void write(const Verdict& verdict, std::span<const Alignment> alignments);
  void write(const Verdict& verdict, std::span<const AlignmentPair> pairs);
  void write_unpaired(const std::array<LoneMate, 2>& mates);

  const AlignStatistics& statistics() const { return statistics_; }

 private:
  struct Mate {
    explicit Mate(AlignRun& run) : preparer(run) {}

    ReadPreparer preparer;
    const Read* read = nullptr;
    const Pattern* patterns = nullptr;  // by strand
    unsigned flags = 0;                 // those of all its records
    Record record;
    std::vector<Mismatch> mismatches;
  };

  void write_unaligned(bool dropped);
  void write_secondaries(std::span<const Alignment> alignments);
  void start_record(Mate& mate);
  void start_unaligned(Mate& mate, bool dropped);
  void place(Mate& mate, const Alignment& alignment, unsigned flags, std::uint8_t mapq);
  void place_primary(Mate& mate, const Alignment& alignment, unsigned flags,
                     const Verdict& verdict);
  void count_primary(const Mate& mate, const Alignment& alignment, const Verdict& verdict);
  void link_mates();
  void put(const Mate& mate);

  AlignRun& run_;
  const TextView text_;
  IntervalCache intervals_{text_};
  std::array<Mate, 2> mates_;
  std::vector<Mismatch> mismatches_;    // of a group of secondary records
  std::vector<std::uint64_t> fetched_;  // positions, then their contigs
  bool has_primary_ = false;
  ChunkOutput* output_ = nullptr;
  AlignStatistics statistics_;
};

}  // namespace kerrata
