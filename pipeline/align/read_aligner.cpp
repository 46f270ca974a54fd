#include "pipeline/align/read_aligner.hpp"

#include <algorithm>

namespace kerrata {
namespace {

// A chunk is too large to stay in the cache from its parsing until a read's turn.
void prefetch_bases(const Read& read) {
  for (const std::size_t offset : {0, 64, 128})
    prefetch(read.bases.data() + std::min(offset, read.bases.size()));
}

}  // namespace

// The searches for whole hits take a batch at a time, so that its reads hide each other's waits for
// memory. Each goes in rounds: exact matches and the nearest first, with gaps if they are allowed.
void ReadAligner::align(std::span<const Read> reads, ChunkLeads leads, ChunkOutput* output) {
  writes_ = output != nullptr;
  if (writes_) writer_.set_output(*output);
  for (std::size_t first = 0; first < reads.size(); first += size_) {
    size_ = std::min(reads.size() - first, tasks_.size());
    trim_and_pack(reads, first, leads);
    if (paired_) search_pairs();
    search_lone_reads();
    if (writes_) writer_.fetch_contigs(lone_);
    for (std::size_t i = 0; i < size_; ++i) {
      if (first + size_ + i < reads.size()) prefetch_bases(reads[first + size_ + i]);
      if (writes_) writer_.set_read(paired_ ? i % 2 : 0, reads[first + i], tasks_[i]);
      // Search in part where there is no whole hit, select, and write.
      if (!paired_) finish_read(i);
      if (paired_ && i % 2 == 1) finish_pair(i - 1);
    }
  }
}

ReadAligner::ReadAligner(AlignRun& run, bool paired)
    : options_(run.options),
      paired_(paired),
      trimmer_(options_.trimming),
      searcher_(run.stages, options_.switches),
      pair_searcher_(searcher_, run.stages, options_.switches, options_.pairing),
      writer_(run, paired),
      tasks_(Searcher::kBatch * (paired ? 2 : 1)),
      seeds_(tasks_.size()),
      pairs_(paired ? Searcher::kBatch : 0) {
  for (std::size_t i = 0; i < 2 * pairs_.size(); ++i) pairs_[i / 2].mates[i % 2].task = &tasks_[i];
  for (Task& task : tasks_) task.selector.hold(options_.switches.held_hits);
  for (PairTask& pair : pairs_) pair.selector.hold(options_.switches.held_hits);
  if (const MatchRules& rules = options_.matching; rules.clips()) {
    part_searcher_.emplace(run.stages, options_.switches, rules.windows, rules.indels);
    if (paired) part_pairer_.emplace(searcher_, run.stages, options_.switches, options_.pairing);
  }
}

bool ReadAligner::assign(const Read& read, std::size_t number, Task& task) const {
  const Strands strands = paired_ && number % 2 == 1
                              ? options_.pairing.second_strands(options_.strands)
                              : options_.strands;
  const bool clipped = trimmer_.assign(read.bases, strands, task);
  task.k = options_.matching.k_for(task.length());
  task.indels = options_.matching.indels ? task.k : 0;
  return clipped;
}

void ReadAligner::trim_and_pack(std::span<const Read> reads, std::size_t first, ChunkLeads leads) {
  for (std::size_t i = 0; i < size_; ++i) {
    adapters_ += assign(reads[first + i], i, tasks_[i]) && writes_;
    leads.give(first + i, tasks_[i]);
    seeds_[i] = seed_of(reads[first + i]);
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
  lone_.clear();
  Goal& goal = lone_goal_;
  for (std::size_t i = 0; i < size_; ++i) {
    Task& task = tasks_[i];
    if (paired_ && pairs_[i / 2].selector.verdict().has_hits()) continue;
    if (goal.most != task.k)
      goal = paired_ ? options_.reporting.lone_mate_goal(task.k) : options_.reporting.goal(task.k);
    if (paired_) goal.fewest = pairs_[i / 2].mates[i % 2].floor;
    task.selector.reset(goal, seeds_[i]);
    if (goal.fewest <= task.k) lone_.push_back(&task);
  }
  searcher_.search(lone_);
}

void ReadAligner::search_in_part(std::size_t read, const Goal& goal,
                                 std::vector<Alignment>& parts) {
  Task& task = tasks_[read];
  parts.clear();
  if (part_searcher_ && std::cmp_greater(task.length(), task.k) &&
      !task.selector.verdict().has_hits()) {
    part_searcher_->search(task, goal, parts);
  }
}

void ReadAligner::deliver_lone(std::size_t read, const Goal& goal, std::span<const Alignment> parts,
                               const AlignmentConsumer<Alignment>& consumer) {
  if (parts.empty()) return searcher_.deliver(tasks_[read], consumer);
  part_searcher_->deliver(parts, goal, seeds_[read], consumer);
}

void ReadAligner::finish_read(std::size_t read) {
  const Goal goal = tasks_[read].selector.goal();
  search_in_part(read, goal, parts_[0]);
  deliver_lone(read, goal, parts_[0], [&](const Verdict& verdict, auto alignments) {
    if (writes_) writer_.write(verdict, alignments);
  });
}

// A part that is poor alone may make the best pair, so a mate's parts are all kept.
void ReadAligner::finish_pair(std::size_t first) {
  PairTask& pair = pairs_[first / 2];
  const AlignmentConsumer<AlignmentPair> write_pairs = [&](const Verdict& verdict, auto pairs) {
    if (writes_) writer_.write(verdict, pairs);
  };
  if (pair.selector.verdict().has_hits()) return pair_searcher_.deliver(pair, write_pairs);
  std::array<LoneMate, 2> lone;
  for (const int mate : {0, 1}) {
    search_in_part(first + mate, {}, parts_[mate]);
    deliver_lone(first + mate, Goal(tasks_[first + mate].selector.goal()), parts_[mate],
                 [&](const Verdict& verdict, auto alignments) {
                   lone[mate] = {verdict, alignments.empty() ? Alignment() : alignments[0]};
                 });
  }
  const bool may_pair = lone[0].verdict.has_hits() && lone[1].verdict.has_hits() &&
                        !(parts_[0].empty() && parts_[1].empty());
  if (!writes_ || (may_pair && part_pairer_->deliver(pair, parts_, write_pairs))) return;
  writer_.write_unpaired(lone);
}

AlignStatistics ReadAligner::statistics() const {
  AlignStatistics statistics = writer_.statistics();
  if (paired_) statistics.pairs = statistics.reads() / 2;
  statistics.adapters = adapters_;
  statistics.searches = searcher_.counts();
  return statistics;
}

}  // namespace kerrata
