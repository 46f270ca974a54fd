// The reads of one `kerrata align`, and what is watched as they pass.
#pragma once

#include <atomic>
#include <mutex>
#include <string>

#include "pipeline/align/options.hpp"
#include "pipeline/progress.hpp"

namespace kerrata {

class AlignInput {
 public:
  AlignInput(const AlignOptions& options, Progress& progress);

  ReadSource& source() { return source_; }

  // Shows progress and samples qualities. Safe on any thread.
  void note_done(std::span<const Read> reads);
  // Gives the warnings that had to wait for the end of the input.
  void finish();

 private:
  // Warns if the sample looks like Phred+64, unless it has been judged already.
  void judge_qualities();

  Progress& progress_;
  const std::uint64_t file_bytes_;  // of the first file; 0 if not known
  std::atomic<std::uint64_t> reads_done_ = 0;
  ReadSource source_;

  // One small chunk says too little about the qualities, so those of the first few are gathered.
  std::atomic<bool> judged_;
  std::mutex sample_mutex_;
  std::string sample_;
};

}  // namespace kerrata
