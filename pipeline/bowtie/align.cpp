#include "pipeline/bowtie/align.hpp"

#include <deque>

#include "pipeline/bowtie/companion.hpp"
#include "pipeline/bowtie/query_aligner.hpp"
#include "pipeline/damage_watch.hpp"
#include "pipeline/progress.hpp"

namespace kerrata::bowtie {
namespace {

constexpr ChunkSizes kChunkQueries{1, 1 << 14};

Summary align_all(const BowtieRun& run, QuerySource& source) {
  const DamageWatch watch(run.stages);
  std::deque<QueryAligner> aligners;
  std::vector<ChunkWorker*> workers;
  while (std::ssize(workers) < run.options.threads) {
    workers.push_back(&aligners.emplace_back(run, source));
  }
  run_in_order(workers, run.outputs.sinks(), kChunkQueries);
  Summary summary;
  for (QueryAligner& aligner : aligners) summary.merge(aligner.summary());
  return summary;
}

}  // namespace

void align(const BowtieOptions& options,
           const std::function<void(const std::filesystem::path&)>& opened) {
  const EbwtFiles files(options.index);
  QuerySource source(options.inputs, options.threads > 1);
  BowtieOutputs outputs(options, files.names());
  const Index index = open_companion(files, {options.threads, options.quiet});
  opened(index.directory);

  const std::unique_ptr<HitEncoder> encoder =
      options.style.sam ? make_sam_encoder(files.table(), options.style)
                        : make_native_encoder(files.table(), options.style);
  outputs.sinks()[BowtieOutputs::kHitSink]->write(encoder->header());
  const Summary summary = align_all({options, index.stages, *encoder, outputs}, source);
  outputs.commit();

  if (!options.quiet) {
    for (const std::string& warning : source.warnings()) print_warning(warning);
    if (summary.too_short > 0) print_warning(summary.warning());
  }
  Progress(false).say(summary.text(options.search.policy));
}

}  // namespace kerrata::bowtie
