#include "pipeline/align/read_aligner.hpp"

namespace kerrata {

// Each step takes a whole batch, so that its reads hide each other's waits for memory.
void ReadAligner::align(std::span<const Read> reads, ChunkOutput& output) {
  writer_.set_output(output);
  for (; !reads.empty(); reads = reads.subspan(size_)) {
    size_ = std::min(reads.size(), tasks_.size());
    trim_and_pack(reads);
    if (paired_) search_pairs();
    search_lone_reads();
    write(reads);
  }
}

ReadAligner::ReadAligner(AlignRun& run, bool paired)
    : options_(run.options),
      k_(run.mismatches),
      paired_(paired),
      searcher_(run.stages, options_.switches),
      pair_searcher_(searcher_, run.stages, options_.switches, options_.pairing),
      writer_(run, paired),
      tasks_(Searcher::kBatch * (paired ? 2 : 1)),
      seeds_(tasks_.size()),
      pairs_(paired ? Searcher::kBatch : 0) {
  for (std::size_t i = 0; i < 2 * pairs_.size(); ++i) pairs_[i / 2].mates[i % 2].task = &tasks_[i];
}

void ReadAligner::trim_and_pack(std::span<const Read> reads) {
  const Strands second =
      paired_ ? options_.pairing.second_strands(options_.strands) : options_.strands;
  for (std::size_t i = 0; i < size_; ++i) {
    tasks_[i].assign_read(options_.trimming.apply(reads[i].bases),
                          i % 2 == 0 ? options_.strands : second);
    tasks_[i].k = k_;
    seeds_[i] = seed_of(reads[i]);
  }
}

void ReadAligner::search_pairs() {
  searched_pairs_.clear();
  for (std::size_t i = 0; i < size_; i += 2) {
    PairTask& pair = *searched_pairs_.emplace_back(&pairs_[i / 2]);
    pair.selector.reset(options_.reporting.goal(pair.most()),
                        random_bits(seeds_[i], seeds_[i + 1]));
  }
  pair_searcher_.search(searched_pairs_);
}

// These are single reads, and the mates that are in no proper pair.
void ReadAligner::search_lone_reads() {
  Goal goal = paired_ ? options_.reporting.lone_mate_goal(k_) : options_.reporting.goal(k_);
  lone_.clear();
  for (std::size_t i = 0; i < size_; ++i) {
    if (paired_) {
      if (pairs_[i / 2].selector.verdict().has_hits()) continue;
      goal.fewest = pairs_[i / 2].mates[i % 2].floor;
    }
    tasks_[i].selector.reset(goal, seeds_[i]);
    if (goal.fewest <= k_) lone_.push_back(&tasks_[i]);
  }
  searcher_.search(lone_);
}

void ReadAligner::write(std::span<const Read> reads) {
  const AlignmentConsumer<Alignment> write_single = [&](const Verdict& verdict, auto alignments) {
    writer_.write(verdict, alignments);
  };
  for (std::size_t i = 0; i < size_; ++i) {
    writer_.set_read(paired_ ? i % 2 : 0, reads[i], tasks_[i].patterns);
    if (!paired_) {
      searcher_.deliver(tasks_[i], write_single);
    } else if (i % 2 == 1) {
      write_pair(pairs_[i / 2]);
    }
  }
}

void ReadAligner::write_pair(PairTask& pair) {
  if (pair.selector.verdict().has_hits()) {
    return pair_searcher_.deliver(
        pair, [&](const Verdict& verdict, auto alignments) { writer_.write(verdict, alignments); });
  }
  std::array<LoneMate, 2> lone;
  for (const int mate : {0, 1}) {
    searcher_.deliver(*pair.mates[mate].task, [&](const Verdict& verdict, auto alignments) {
      lone[mate] = {verdict, alignments.empty() ? Alignment() : alignments[0]};
    });
  }
  writer_.write_unpaired(lone);
}

AlignStatistics ReadAligner::statistics() const {
  AlignStatistics statistics = writer_.statistics();
  if (paired_) statistics.pairs = statistics.reads() / 2;
  statistics.searches = searcher_.counts();
  return statistics;
}

}  // namespace kerrata
