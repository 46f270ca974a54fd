// The reads of one `kerrata align`, lane after lane, and what is watched as they pass.
#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <mutex>
#include <string>

#include "pipeline/align/options.hpp"
#include "pipeline/progress.hpp"

namespace kerrata {

// What is known of the lanes before any is aligned. A pipe after the first lane is not looked at,
// since its writer may still be busy with an earlier one.
struct InputFacts {
  bool paired = false;  // whether some lane is, as for the next two
  bool fastq = false;
  bool has_qualities = false;
  std::string header_lines;  // of the files that are BAM
};

struct LaneChunk {
  std::shared_ptr<ReadSource> source;  // which the reads need until they are parsed
  ReadChunk reads;
};

class AlignInput {
 public:
  // Throws Error if a file of any lane is missing, or is a regular file that holds no reads.
  AlignInput(const AlignOptions& options, Progress& progress);

  const InputFacts& facts() const { return facts_; }

  // The first reads of the first lane, which last as long as `sample`. They are aligned all the
  // same. From a regular file they are the same for every share. Call it before take().
  std::span<const Read> first_reads(LaneChunk& sample);
  // As ReadSource::take(). A chunk has the reads of one lane.
  bool take(LaneChunk& chunk, std::size_t most);
  // Shows progress and samples qualities. Safe on any thread.
  void note_done(const LaneChunk& chunk, std::span<const Read> reads);
  // Gives the warnings that had to wait for the end of the input.
  void finish();

 private:
  // One small chunk says too little about a lane's qualities, so those of the first few are
  // gathered.
  struct QualitySample {
    std::atomic<bool> judged = false;
    std::string qualities;
  };

  std::shared_ptr<ReadSource> open(std::size_t lane, Share share) const;
  void add_facts(const ReadSource& source);
  void next_lane();
  void judge(QualitySample& sample);

  const AlignOptions& options_;
  Progress& progress_;
  InputFacts facts_;

  std::size_t lane_ = 0;
  std::shared_ptr<ReadSource> source_;  // null after the last lane
  std::optional<LaneChunk> held_;       // the first reads of a pipe, until they are taken
  std::vector<std::string> warnings_;

  // Of the lanes' first files.
  std::uint64_t all_bytes_ = 0;  // 0 if not known
  std::uint64_t earlier_bytes_ = 0;
  std::atomic<std::uint64_t> bytes_read_ = 0;
  std::atomic<std::uint64_t> reads_done_ = 0;

  std::mutex sample_mutex_;
  std::deque<QualitySample> samples_;  // by lane
  bool warned_of_qualities_ = false;
};

}  // namespace kerrata
