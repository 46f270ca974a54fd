#include "pipeline/bowtie/query_aligner.hpp"

#include "io/store/checksum.hpp"

namespace kerrata::bowtie {
namespace {

// Bowtie's limits on the insert count the bases that were trimmed from its outer ends.
PairRule rule_for_trimmed_mates(PairRule rule, const ReadRules& reading) {
  const std::uint64_t trimmed = rule.orientation == Orientation::kInward ? 2 * reading.trim5
                                : rule.orientation == Orientation::kOutward
                                    ? 2 * reading.trim3
                                    : reading.trim5 + reading.trim3;
  rule.min_insert = std::max<std::int64_t>(rule.min_insert - static_cast<std::int64_t>(trimmed), 0);
  rule.max_insert -= static_cast<std::int64_t>(trimmed);
  return rule;
}

// Breaks ties between the query's hits.
std::uint64_t seed_of(const Query& query) {
  return random_bits(checksum_of(query.mates[0].title), checksum_of(query.mates[0].bases));
}

}  // namespace

QueryAligner::QueryAligner(const BowtieRun& run, QuerySource& source)
    : rules_(run.options.search),
      source_(source),
      chunk_(run.options.inputs.rules),
      searcher_(run.stages),
      pair_searcher_(searcher_, run.stages, {},
                     rule_for_trimmed_mates(rules_.pairing, run.options.inputs.rules)),
      maker_(rules_, searcher_),
      writer_(run) {
  for (Slot& slot : slots_) {
    for (const int mate : {0, 1}) slot.pair.mates[mate].task = &slot.reads[mate].task;
    slot.pair.by_lower_mate = rules_.policy.ranks();
  }
}

void QueryAligner::work(ChunkOutput& output) {
  for (std::span<const Query> queries = chunk_.parse(); !queries.empty();) {
    const std::size_t count = std::min(queries.size(), slots_.size());
    singles_.clear();
    pairs_.clear();
    for (std::size_t i = 0; i < count; ++i) prepare(queries[i], slots_[i]);
    searcher_.search(singles_);
    search_inexact(queries.first(count));
    pair_searcher_.search(pairs_);
    for (std::size_t i = 0; i < count; ++i) deliver(queries[i], slots_[i], output);
    queries = queries.subspan(count);
  }
}

// Searches in full for the reads that were tried for an exact hit, and have none.
void QueryAligner::search_inexact(std::span<const Query> queries) {
  singles_.clear();
  for (std::size_t i = 0; i < queries.size(); ++i) {
    Slot& slot = slots_[i];
    if (!slot.exact_only || slot.reads[0].task.selector.verdict().has_hits()) continue;
    slot.exact_only = false;
    prepare_single(queries[i], slot);
    Task& task = slot.reads[0].task;
    if (task.tail() == 0) task.selector.settle_below(1);
  }
  searcher_.search(singles_);
}

// Of a single read, or of mate 1. On the left of an outward pair, that is reversed.
Strands QueryAligner::first_strands(bool paired) const {
  if (!rules_.skip_forward && !rules_.skip_reverse) return Strands::kBoth;
  const bool flipped = paired && rules_.pairing.orientation == Orientation::kOutward;
  return rules_.skip_forward != flipped ? Strands::kReverse : Strands::kForward;
}

void QueryAligner::prepare(const Query& query, Slot& slot) {
  const bool too_short = std::ranges::any_of(query.reads(), [](const QueryRead& read) {
    return read.bases.size() < SearchRules::kLeastLength;
  });
  if (too_short) writer_.summary().note_too_short(query);
  slot.searched = !too_short && !(rules_.skip_forward && rules_.skip_reverse);
  slot.exact_only = slot.searched && !query.paired && maker_.tries_exact_first(query.mates[0]);
  if (slot.searched) query.paired ? prepare_pair(query, slot) : prepare_single(query, slot);
}

void QueryAligner::prepare_single(const Query& query, Slot& slot) {
  if (slot.exact_only) {
    TaskMaker::assign_exact(query.mates[0], first_strands(false), slot.reads[0]);
  } else {
    maker_.assign(query.mates[0], first_strands(false), slot.reads[0]);
  }
  Task& task = *singles_.emplace_back(&slot.reads[0].task);
  task.selector.reset(rules_.policy.goal(task.k), seed_of(query));
}

// Pairs come in any order, so their penalties matter only if some are left out.
void QueryAligner::prepare_pair(const Query& query, Slot& slot) {
  maker_.assign(query.mates[0], first_strands(true), slot.reads[0]);
  maker_.assign(query.mates[1], rules_.pairing.second_strands(first_strands(true)), slot.reads[1]);
  Goal goal = rules_.policy.goal(slot.pair.most());
  goal.by_penalty &= !rules_.policy.all;
  slot.pair.selector.reset(goal, seed_of(query));
  pairs_.push_back(&slot.pair);
}

void QueryAligner::deliver(const Query& query, Slot& slot, ChunkOutput& output) {
  const auto write = [this](const Verdict& verdict, auto hits) { writer_.write(verdict, hits); };
  writer_.begin(query, slot.reads.data(), output);
  if (slot.searched && query.paired) pair_searcher_.deliver(slot.pair, write);
  if (slot.searched && !query.paired) searcher_.deliver(slot.reads[0].task, write);
  writer_.end();
}

}  // namespace kerrata::bowtie
