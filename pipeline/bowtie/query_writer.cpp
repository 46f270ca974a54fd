#include "pipeline/bowtie/query_writer.hpp"

#include "pipeline/align/mismatch_list.hpp"

namespace kerrata::bowtie {

// With --strata, Bowtie's own number of copies means nothing.
QueryWriter::QueryWriter(const BowtieRun& run)
    : run_(run), rules_(run.options.search), text_(run.stages["text"]) {
  if (run.encoder.shows_copies() && !rules_.policy.strata) copies_.emplace(run.stages);
}

void QueryWriter::begin(const Query& query, const ReadTask* tasks, ChunkOutput& output) {
  query_ = &query;
  tasks_ = tasks;
  output_ = &output;
  fate_ = kHasNoHit;
  taken_ = 0;
}

// Returns how many of the hits that are offered next are to be written.
std::size_t QueryWriter::take_turns(const Verdict& verdict, std::size_t offered) {
  const HitPolicy& policy = rules_.policy;
  fate_ = policy.exceeded(verdict) ? kHasTooMany : verdict.chosen > 0 ? kHasHits : kHasNoHit;
  tally_ = {policy.written(verdict), std::nullopt};
  if (fate_ == kHasTooMany) tally_.drawn_above = policy.limit;
  const std::size_t count = std::min<std::uint64_t>(offered, tally_.written - taken_);
  taken_ += count;
  return count;
}

void QueryWriter::write(const Verdict& verdict, std::span<const Alignment> hits) {
  // A copy would have tied with the first hit.
  bool has_no_copy = taken_ == 0 && !verdict.tied;
  for (const Alignment& hit : hits.first(take_turns(verdict, hits.size()))) {
    PlacedRead placed = place(0, hit);
    if (!std::exchange(has_no_copy, false) && copies_ && !tally_.drawn_above) {
      placed.other_copies = copies_->other_copies(hit);
    }
    put(placed, nullptr);
  }
}

void QueryWriter::write(const Verdict& verdict, std::span<const AlignmentPair> pairs) {
  for (const auto& [first, second] : pairs.first(take_turns(verdict, pairs.size()))) {
    const std::array<PlacedRead, 2> placed = {place(0, first), place(1, second)};
    const int left = rules_.pairing.leads(0, first.reverse) ? 0 : 1;
    put(placed[left], &placed[1 - left]);
    put(placed[1 - left], &placed[left]);
  }
}

// The search counted the mismatches of its pattern, and not those of the read's tail.
const Alignment& QueryWriter::with_tail(const Pattern& read, const Alignment& hit) {
  whole_.assign(Hit(hit.begin, hit.reverse, 0), read.size());
  for (std::uint32_t at = 0; at < read.size(); at += 32) {
    whole_.differences += std::popcount(read.mismatch_marks(at, text_.word(hit.begin + at)));
  }
  return whole_;
}

// The search's stratum is of its own pattern, which need not have been the seed.
PlacedRead QueryWriter::place(int mate, const Alignment& hit) {
  const Pattern& pattern = tasks_[mate].pattern(hit.reverse);
  std::vector<Mismatch>& room = mismatches_[mate];
  if (room.size() < pattern.size()) room.resize(pattern.size());
  const Alignment& whole = tasks_[mate].task.tail() > 0 ? with_tail(pattern, hit) : hit;
  const std::span mismatches(room.data(), list_mismatches(text_, pattern, whole, room.data()));
  const auto in_seed = [&](Mismatch one) {
    return (hit.reverse ? pattern.size() - 1 - one.offset : one.offset) <
           rules_.quality.seed_length;
  };
  const Locus locus = text_.locate(hit.begin);
  return {mate,        locus.contig, locus.offset,
          hit.reverse, mismatches,   static_cast<int>(std::ranges::count_if(mismatches, in_seed))};
}

void QueryWriter::put(const PlacedRead& hit, const PlacedRead* other) {
  run_.encoder.put(*query_, tally_, hit, other, output_->buffer(BowtieOutputs::kHitSink));
  output_->pass_on_if_large(BowtieOutputs::kHitSink);
}

void QueryWriter::end() {
  ++summary_.queries[fate_];
  (query_->paired ? summary_.pairs : summary_.single_hits) += taken_;
  if (fate_ == kHasNoHit) {
    run_.encoder.put_unaligned(*query_, output_->buffer(BowtieOutputs::kHitSink));
    output_->pass_on_if_large(BowtieOutputs::kHitSink);
  }
  for (int mate = 0; mate < std::ssize(query_->reads()); ++mate) {
    const std::optional<std::size_t> sink = run_.outputs.side_sink(fate_, mate);
    if (!sink) continue;
    output_->buffer(*sink).append(query_->mates[mate].record);
    output_->pass_on_if_large(*sink);
  }
}

}  // namespace kerrata::bowtie
