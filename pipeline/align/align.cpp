#include "pipeline/align/align.hpp"

#include <fmt/core.h>

#include <deque>

#include "pipeline/align/align_worker.hpp"
#include "pipeline/align/hints.hpp"
#include "pipeline/align/outputs.hpp"
#include "pipeline/align/report.hpp"
#include "pipeline/align/slips.hpp"
#include "pipeline/index.hpp"

namespace kerrata {
namespace {

constexpr ChunkSizes kChunkReads{1, 1 << 14};
constexpr std::size_t kSpooledReads = 1 << 10;

AlignStatistics align_all(AlignRun& run, AlignInput& input, AlignOutputs& outputs,
                          const MemoryShares& memory, Progress& progress) {
  const AlignOptions& options = run.options;
  std::deque<AlignWorker> workers;
  std::vector<QueryWorker*> roles;
  while (std::ssize(roles) < options.threads) roles.push_back(&workers.emplace_back(run, input));
  // Most reads have their best hit, and its runners-up, within one difference.
  const Need first_need = options.reporting.report == Report::kAll ? kWholeHits : 1;
  const SearchCounts of_shards =
      run_queries(roles, outputs.sinks(),
                  {run.stages, options.switches, memory, progress, kChunkReads, kSpooledReads,
                   outputs.scratch(), first_need, options.matching.windows});
  input.finish();
  AlignStatistics statistics;
  statistics.paired = input.facts().paired;
  for (const AlignWorker& worker : workers) worker.add_to(statistics);
  if (!run.stages.shards().empty()) statistics.searches = of_shards;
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
  const Index index = open_index(options.index);
  const TextView text(index.stages["text"]);
  if (text.alphabet() != Alphabet::kDna) {
    throw Error(fmt::format("{} is not an index of dna; use kerrata search on it", options.index));
  }
  complete_from_index(options.matching, index);
  const MemoryShares memory =
      divide_memory(index.stages, {options.memory, options.threads, options.sort});
  memory.apply_to(options.switches);
  options.threads = options.compression.threads = memory.threads;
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
  const AlignStatistics statistics = align_all(run, input, outputs, memory, progress);
  outputs.commit(statistics, text);
  for (const std::string& hint : hints_for(statistics, options, index.plan)) progress.say(hint);
  progress.say(summary_of(statistics, clock.seconds()));
}

}  // namespace kerrata
