#include "pipeline/align/align.hpp"

#include <fmt/core.h>

#include "pipeline/align/hints.hpp"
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

void complete_from_index(MatchRules& rules, const Index& index) {
  if (!rules.mismatches) rules.mismatches = index.plan.tuning.mismatches;
  WindowRule& windows = rules.windows;
  if (rules.window_is_shortest_contig) {
    const TextView text(index.stages["text"]);
    windows.length = kMaxPatternLength;
    for (std::uint64_t contig = 0; contig < text.contig_count(); ++contig) {
      windows.length = std::min<std::uint64_t>(windows.length, text.contig_length(contig));
    }
  }
  if (rules.clips() && std::cmp_less_equal(windows.length, windows.mismatches)) {
    throw UsageError(fmt::format("--clip {} with --clip-mismatches {} would match everywhere",
                                 windows.length, windows.mismatches));
  }
}

void choose_adapter(Trimming& trimming, AlignInput& input, Progress& progress) {
  LaneChunk sample;
  const std::optional<CommonAdapter> found = likeliest_adapter(input.first_reads(sample));
  if (!found) return progress.say("adapter: none found in the first reads");
  progress.say(fmt::format("adapter: {}, {}", found->name, found->bases));
  trimming.adapters.emplace_back(found->bases);
}

}  // namespace

void align(AlignOptions options) {
  const Stopwatch clock;
  AlignOutputs::check_paths(options);
  const AlignMemory memory = divide_align_memory(options);
  const Index index = open_index(options.index);
  const TextView text(index.stages["text"]);
  if (text.alphabet() != Alphabet::kDna) {
    throw Error(fmt::format("{} is not an index of dna; use kerrata search on it", options.index));
  }
  complete_from_index(options.matching, index);
  Progress progress(options.quiet);
  AlignInput input(options, progress);
  warn_of_slips(options, input.facts());
  AlignOutputs outputs(options, index.stages["text"], input.facts(), memory, progress);
  if (options.trimming.find_adapter) choose_adapter(options.trimming, input, progress);
  AlignRun run{options,
               index.stages,
               text,
               outputs.encoder(),
               outputs.header(),
               outputs.format(),
               input.facts().has_qualities};
  const AlignStatistics statistics = align_all(run, input, outputs.sinks(), memory);
  outputs.commit(statistics, text);
  for (const std::string& hint : hints_for(statistics, options, index.plan)) progress.say(hint);
  progress.say(summary_of(statistics, clock.seconds()));
}

}  // namespace kerrata
