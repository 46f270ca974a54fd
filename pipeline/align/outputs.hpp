// The files of one `kerrata align`, which appear together once all are whole.
#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "io/alignments/alignment_record.hpp"
#include "pipeline/align/input.hpp"
#include "pipeline/align/statistics.hpp"
#include "pipeline/memory.hpp"

namespace kerrata {

class AlignOutputs {
 public:
  // Throws UsageError if an output would replace an input or another output.
  static void check_paths(const AlignOptions& options);

  // Opens every file and writes the header. Throws UsageError for binary output to a terminal.
  AlignOutputs(const AlignOptions& options, const StageReader& text, const InputFacts& reads,
               const MemoryShares& memory, Progress& progress);

  AlignmentFormat format() const { return format_; }
  const SamHeader& header() const { return header_; }
  const RecordEncoder& encoder() const { return *encoder_; }
  // For records, then for unaligned reads if they are wanted.
  std::vector<ByteSink*> sinks() const;

  std::filesystem::path scratch() const;

  void commit(const AlignStatistics& statistics, const TextView& text);

 private:
  std::unique_ptr<ByteSink> open_records(const StageReader& stage);
  void commit_alignments();

  const AlignOptions& options_;
  AlignmentFormat format_;
  SamHeader header_;
  std::unique_ptr<RecordEncoder> encoder_;
  std::deque<Destination> files_;     // one for each sink, then the statistics
  std::optional<Destination> index_;  // of a sorted BAM or CRAM file
  std::vector<std::unique_ptr<ByteSink>> sinks_;
};

}  // namespace kerrata
