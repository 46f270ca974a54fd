#include "pipeline/align/align.hpp"

#include <fmt/core.h>

#include "pipeline/align/input.hpp"
#include "pipeline/align/memory.hpp"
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
  AlignWorker(AlignRun& run, AlignInput& input) : run_(run), input_(input) {}

  bool take(std::size_t amount) override { return input_.take(chunk_, amount); }

  void work(ChunkOutput& output) override {
    const std::span<const Read> reads = chunk_.reads.parse();
    const bool paired = chunk_.source->paired();
    if (!aligners_[paired]) aligners_[paired].emplace(run_, paired);
    aligners_[paired]->align(reads, output);
    input_.note_done(chunk_, reads);
  }

  void work_ahead() override { chunk_.source->work_ahead(); }

  void add_to(AlignStatistics& statistics) const {
    for (const auto& aligner : aligners_) {
      if (aligner) statistics.merge(aligner->statistics());
    }
  }

 private:
  AlignRun& run_;
  AlignInput& input_;
  LaneChunk chunk_;
  std::array<std::optional<ReadAligner>, 2> aligners_;  // for single reads, and for pairs
};

AlignStatistics align_all(AlignRun& run, AlignInput& input, std::span<ByteSink* const> sinks,
                          const AlignMemory& memory) {
  const DamageWatch watch(run.stages);
  std::vector<std::unique_ptr<AlignWorker>> workers;
  std::vector<ChunkWorker*> roles;
  for (int thread = 0; thread < run.options.threads; ++thread) {
    roles.push_back(workers.emplace_back(std::make_unique<AlignWorker>(run, input)).get());
  }
  run_in_order(roles, sinks, kChunkReads, memory.held_output);
  input.finish();
  AlignStatistics statistics;
  statistics.paired = input.facts().paired;
  for (const auto& worker : workers) worker->add_to(statistics);
  return statistics;
}

}  // namespace

void align(const AlignOptions& options) {
  const Stopwatch clock;
  AlignOutputs::check_paths(options);
  const AlignMemory memory = divide_align_memory(options);
  const Index index = open_index(options.index);
  const TextView text(index.stages["text"]);
  if (text.alphabet() != Alphabet::kDna) {
    throw Error(fmt::format("{} is not an index of dna; use kerrata search on it", options.index));
  }
  const int k = options.mismatches.value_or(index.plan.tuning.mismatches);
  Progress progress(options.quiet);
  AlignInput input(options, progress);
  warn_of_slips(options, input.facts());
  AlignOutputs outputs(options, index.stages["text"], input.facts(), memory, progress);
  AlignRun run{options,
               index.stages,
               text,
               k,
               outputs.encoder(),
               outputs.header(),
               outputs.format(),
               input.facts().has_qualities};
  const AlignStatistics statistics = align_all(run, input, outputs.sinks(), memory);
  outputs.commit(statistics);
  if (const auto hint = hint_for(statistics, k, index.plan.tuning)) progress.say(*hint);
  progress.say(summary_of(statistics, clock.seconds()));
}

}  // namespace kerrata
