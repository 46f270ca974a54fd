#include "pipeline/align/align.hpp"

#include <fmt/core.h>

#include "pipeline/align/input.hpp"
#include "pipeline/align/outputs.hpp"
#include "pipeline/align/read_aligner.hpp"
#include "pipeline/align/report.hpp"
#include "pipeline/align/slips.hpp"
#include "pipeline/damage_watch.hpp"
#include "pipeline/index.hpp"

namespace kerrata {
namespace {

constexpr ChunkSizes kChunkReads{1, 1 << 14};

class AlignWorker : public ChunkWorker {
 public:
  AlignWorker(AlignRun& run, AlignInput& input)
      : input_(input), aligner_(run, input.source().paired()) {}

  bool take(std::size_t amount) override { return input_.source().take(chunk_, amount); }

  void work(ChunkOutput& output) override {
    const std::span<const Read> reads = chunk_.parse();
    aligner_.align(reads, output);
    input_.note_done(reads);
  }

  AlignStatistics statistics() const { return aligner_.statistics(); }

 private:
  AlignInput& input_;
  ReadChunk chunk_;
  ReadAligner aligner_;
};

AlignStatistics align_all(AlignRun& run, AlignInput& input, std::span<ByteSink* const> sinks) {
  const DamageWatch watch(run.stages);
  std::vector<std::unique_ptr<AlignWorker>> workers;
  std::vector<ChunkWorker*> roles;
  for (int thread = 0; thread < run.options.threads; ++thread) {
    roles.push_back(workers.emplace_back(std::make_unique<AlignWorker>(run, input)).get());
  }
  run_in_order(roles, sinks, kChunkReads);
  input.finish();
  AlignStatistics statistics;
  statistics.paired = input.source().paired();
  for (const auto& worker : workers) statistics.merge(worker->statistics());
  return statistics;
}

}  // namespace

void align(const AlignOptions& options) {
  const Stopwatch clock;
  AlignOutputs::check_paths(options);
  const Index index = open_index(options.index);
  const TextView text(index.stages["text"]);
  if (text.alphabet() != Alphabet::kDna) {
    throw Error(fmt::format("{} is not an index of dna; use kerrata search on it", options.index));
  }
  const int k = options.mismatches.value_or(index.plan.tuning.mismatches);
  Progress progress(options.quiet);
  AlignInput input(options, progress);
  warn_of_slips(options, input.source());
  AlignOutputs outputs(options, index.stages["text"], input.source());
  const bool has_qualities = input.source().is_fastq() || input.source().is_bam();
  AlignRun run{options,          index.stages,     text,         k, outputs.encoder(),
               outputs.header(), outputs.format(), has_qualities};
  const AlignStatistics statistics = align_all(run, input, outputs.sinks());
  outputs.commit(statistics);
  if (const auto hint = hint_for(statistics, k, index.plan.tuning)) progress.say(*hint);
  progress.say(summary_of(statistics, clock.seconds()));
}

}  // namespace kerrata
