// One thread of `kerrata align`: takes chunks of reads from the input, and has them aligned.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "pipeline/align/input.hpp"
#include "pipeline/align/read_aligner.hpp"

namespace kerrata {

class AlignWorker final : public QueryWorker {
 public:
  AlignWorker(AlignRun& run, AlignInput& input) : run_(run), input_(input) {}

  bool take(std::size_t amount) override { return input_.take(chunk_, amount); }
  void work_ahead() override { chunk_.source->work_ahead(); }
  std::size_t prepare() override;
  void answer(ChunkLeads leads, ChunkOutput& output) override;

  void pack(ByteBuffer& bytes) const override;
  void unpack(std::string_view bytes) override;
  void assign(std::size_t item, Task& task) override { aligner().assign(reads_[item], item, task); }
  void rehearse(ChunkLeads leads, const std::vector<bool>& fresh) override;

  void add_to(AlignStatistics& statistics) const;

 private:
  ReadAligner& aligner();

  AlignRun& run_;
  AlignInput& input_;
  LaneChunk chunk_;
  std::array<std::optional<ReadAligner>, 2> aligners_;  // for single reads, and for pairs

  // The chunk in hand.
  std::span<const Read> reads_;
  bool paired_ = false;
  std::vector<Read> unpacked_;
};

}  // namespace kerrata
