#include "pipeline/align/record_writer.hpp"

#include <utility>

#include "pipeline/align/mismatch_list.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kMostSampled = 500;  // of the unaligned reads, to guess a preset from

void prefetch_text(const TextView& text, const Alignment& alignment) {
  if (alignment.differences == 0) return;
  text.prefetch(alignment.begin);
  text.prefetch(alignment.end + 32);
}

Mismatch* room_in(std::vector<Mismatch>& buffer, std::size_t count) {
  if (buffer.size() < count) buffer.resize(count);
  return buffer.data();
}

Placement placement_of(IntervalCache& text, const Alignment& alignment, std::uint8_t mapq) {
  const Locus locus = text.locate(alignment.begin);
  return {static_cast<std::int32_t>(locus.contig), static_cast<std::int32_t>(locus.offset), mapq};
}

std::int64_t five_prime_end(const Record& record) {
  return std::int64_t{record.place.offset} +
         (record.flags & kReverse ? record.cigar->reference_length() : 0);
}

}  // namespace

RecordWriter::RecordWriter(AlignRun& run, bool paired)
    : run_(run), text_(run.text), mates_{Mate(run), Mate(run)} {
  statistics_.paired = paired;
  if (!run.options.counts.empty()) statistics_.untied_by_contig.resize(text_.contig_count());
}

void RecordWriter::fetch_contigs(std::span<Task* const> tasks) {
  if (!text_.has_many_contigs()) return;
  fetched_.clear();
  for (const Task* task : tasks) {
    const auto held = task->selector.held();
    if (!held.empty()) fetched_.push_back(held[0].item.position());
  }
  text_.fetch_contigs(fetched_);
  if (run_.format != AlignmentFormat::kSam) return;
  for (std::uint64_t& one : fetched_) one = intervals_.locate(one).contig;
  for (const std::uint64_t contig : fetched_) prefetch(run_.header.contigs.name(contig).data());
}

void RecordWriter::set_read(int number, const Read& read, const Task& task) {
  has_primary_ = false;
  Mate& mate = mates_[number];
  mate.read = &read;
  mate.patterns = task.patterns.data();
  mate.flags = read.bam_flags & kFailedChecks;
  if (statistics_.paired) mate.flags |= kPaired | (number == 0 ? kFirstMate : kSecondMate);
  const std::uint32_t length = task.length();
  mate.preparer.prepare(read, length);
  if (std::cmp_less_equal(length, task.k)) {
    ++statistics_.too_short;
  } else {
    statistics_.read_lengths.add(length);
  }
}

// The record is an unaligned one until place().
void RecordWriter::start_record(Mate& mate) {
  mate.record = Record();
  mate.record.read = &mate.preparer.fields();
  mate.record.flags = mate.flags | kUnaligned;
  mate.record.scored = run_.options.matching.clips();
}

// The record points into the alignment.
inline void RecordWriter::place(Mate& mate, const Alignment& alignment, unsigned flags,
                                std::uint8_t mapq) {
  Record& record = mate.record;
  record.flags = mate.flags | flags | kReverse * alignment.reverse;
  record.place = placement_of(intervals_, alignment, mapq);
  record.cigar = &alignment.cigar;
  record.score = alignment.score;
  Mismatch* const first = room_in(mate.mismatches, alignment.differences);
  record.mismatches = {first,
                       list_mismatches(text_, mate.patterns[alignment.reverse], alignment, first)};
}

void RecordWriter::place_primary(Mate& mate, const Alignment& alignment, unsigned flags,
                                 const Verdict& verdict) {
  start_record(mate);
  mate.record.hit_count = run_.options.reporting.hit_count(verdict);
  place(mate, alignment, flags, mapping_quality(alignment.differences, verdict));
  count_primary(mate, alignment, verdict);
}

inline void RecordWriter::count_primary(const Mate& mate, const Alignment& alignment,
                                        const Verdict& verdict) {
  ++statistics_.aligned;
  statistics_.gapped += alignment.gaps > 0;
  statistics_.clipped += alignment.cigar.clipped_left + alignment.cigar.clipped_right > 0;
  if (!statistics_.untied_by_contig.empty()) {
    statistics_.untied_by_contig[mate.record.place.contig] += !verdict.tied;
  }
  statistics_.tied += verdict.tied;
  statistics_.hits += verdict.chosen;
  statistics_.mismatches.add(alignment.differences);
  statistics_.hits_per_read.add(verdict.chosen);
}

// TLEN runs between the 5' ends, as samtools fixmate and Picard have it.
void RecordWriter::link_mates() {
  for (const int number : {0, 1}) {
    Record& record = mates_[number].record;
    const Record& other = mates_[1 - number].record;
    if (other.flags & kUnaligned) {
      record.flags |= kMateUnaligned;
      record.mate_place = {record.place.contig, record.place.offset, 0};
      continue;
    }
    record.mate = other.read;
    record.mate_cigar = other.cigar;
    record.mate_place = other.place;
    if (other.flags & kReverse) record.flags |= kMateReverse;
    if (record.flags & kUnaligned) {
      record.place = {other.place.contig, other.place.offset, 0};
    } else if (record.place.contig == other.place.contig) {
      record.template_length =
          static_cast<std::int32_t>(five_prime_end(other) - five_prime_end(record));
    }
  }
}

inline void RecordWriter::put(const Mate& mate) {
  run_.encoder.put(mate.record, output_->buffer(kRecordSink));
  output_->pass_on_if_large(kRecordSink);
}

void RecordWriter::write(const Verdict& verdict, std::span<const Alignment> alignments) {
  if (verdict.chosen == 0) return write_unaligned(verdict.dropped);
  if (std::exchange(has_primary_, true)) return write_secondaries(alignments);
  place_primary(mates_[0], alignments[0], 0, verdict);
  put(mates_[0]);
  if (alignments.size() > 1) write_secondaries(alignments.subspan(1));
}

// The text of one group of alignments is on its way while the group before is encoded.
void RecordWriter::write_secondaries(std::span<const Alignment> alignments) {
  constexpr std::size_t kGroup = 32;
  const Mate& mate = mates_[0];
  for (const Alignment& alignment : alignments.first(std::min(alignments.size(), kGroup))) {
    prefetch_text(text_, alignment);
  }
  while (!alignments.empty()) {
    Secondary group[kGroup];
    const std::size_t count = std::min(alignments.size(), kGroup);
    std::size_t differences = 0;
    for (const Alignment& alignment : alignments.first(count)) differences += alignment.differences;
    Mismatch* const mismatches = room_in(mismatches_, differences);
    Mismatch* end = mismatches;
    for (std::size_t i = 0; i < count; ++i) {
      if (i + kGroup < alignments.size()) prefetch_text(text_, alignments[i + kGroup]);
      const Alignment& alignment = alignments[i];
      const Placement place = placement_of(intervals_, alignment, 0);
      group[i] = {
          place.contig,    place.offset,      alignment.differences - alignment.cigar.inserted(),
          alignment.score, alignment.reverse, &alignment.cigar};
      end = list_mismatches(text_, mate.patterns[alignment.reverse], alignment, end);
    }
    run_.encoder.put_secondaries(mate.record, {group, count}, mismatches,
                                 output_->buffer(kRecordSink));
    output_->pass_on_if_large(kRecordSink);
    alignments = alignments.subspan(count);
  }
}

void RecordWriter::write(const Verdict& verdict, std::span<const AlignmentPair> pairs) {
  constexpr std::size_t kAhead = 8;
  if (verdict.chosen == 0) return write_unaligned(verdict.dropped);
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto& [first, second] = pairs[i];
    if (std::exchange(has_primary_, true)) {
      for (const int number : {0, 1}) {
        prefetch_text(text_, pairs[std::min(i + kAhead, pairs.size() - 1)][number]);
        place(mates_[number], pairs[i][number], kProperPair | kSecondary, 0);
      }
    } else {
      place_primary(mates_[0], first, kProperPair, verdict);
      place_primary(mates_[1], second, kProperPair, verdict);
      statistics_.insert_sizes.add(std::max(first.end, second.end) -
                                   std::min(first.begin, second.begin));
    }
    link_mates();
    for (const Mate& mate : mates_) put(mate);
  }
}

void RecordWriter::write_unpaired(const std::array<LoneMate, 2>& mates) {
  if (!mates[0].verdict.has_hits() && !mates[1].verdict.has_hits()) return write_unaligned(false);
  for (const int number : {0, 1}) {
    if (const LoneMate& lone = mates[number]; lone.verdict.chosen > 0) {
      place_primary(mates_[number], lone.alignment, 0, lone.verdict);
    } else {
      start_unaligned(mates_[number], lone.verdict.dropped);
    }
  }
  if (run_.options.skip_unaligned && mates[0].verdict.chosen + mates[1].verdict.chosen == 0) return;
  link_mates();
  for (const Mate& mate : mates_) put(mate);
}

void RecordWriter::start_unaligned(Mate& mate, bool dropped) {
  start_record(mate);
  mate.record.dropped = dropped;
  ++(dropped ? statistics_.dropped : statistics_.unaligned);
}

void RecordWriter::write_unaligned(bool dropped) {
  for (Mate& mate : std::span(mates_).first(statistics_.paired ? 2 : 1)) {
    start_unaligned(mate, dropped);
    if (!dropped && statistics_.sampled_unaligned < kMostSampled) {
      ++statistics_.sampled_unaligned;
      statistics_.early_adapters += has_early_adapter(mate.read->bases);
    }
    if (statistics_.paired) mate.record.flags |= kMateUnaligned;
    if (!run_.options.skip_unaligned) put(mate);
    if (!dropped && !run_.options.unaligned.empty()) {
      mate.preparer.put_as_read(*mate.read, output_->buffer(kUnalignedSink));
      output_->pass_on_if_large(kUnalignedSink);
    }
  }
}

}  // namespace kerrata
