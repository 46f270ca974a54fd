#include "pipeline/align/record_writer.hpp"

#include "pipeline/align/mismatch_list.hpp"

namespace kerrata {
namespace {

void prefetch_text(const TextView& text, Hit hit, std::uint32_t length) {
  if (hit.mismatches() == 0) return;
  text.prefetch(hit.position());
  text.prefetch(hit.position() + length + 32);
}

Placement placement_of(const TextView& text, Hit hit, std::uint8_t mapq) {
  const Locus locus = text.locate(hit.position());
  return {static_cast<std::int32_t>(locus.contig), static_cast<std::int32_t>(locus.offset), mapq};
}

std::int64_t five_prime_end(const Record& record) {
  return std::int64_t{record.place.offset} +
         (record.flags & kReverse ? record.read->aligned_length() : 0);
}

// As FASTQ or FASTA.
void put_read(const Read& read, bool fastq, ByteBuffer& buffer) {
  char* out = buffer.room_for(read.name.size() + read.comment.size() + 2 * read.bases.size() + 8);
  *out++ = fastq ? '@' : '>';
  out = put_text(out, read.name);
  if (!read.comment.empty()) {
    *out++ = read.comment.find('\t') == std::string_view::npos ? ' ' : '\t';
    out = put_text(out, read.comment);
  }
  out = put_text(put_text(out, "\n"), read.bases);
  if (fastq) {
    out = put_text(out, "\n+\n");
    // BAM may lack qualities; samtools then gives each base a quality of 1.
    out = read.qualities.empty() ? std::fill_n(out, read.bases.size(), '"')
                                 : put_text(out, read.qualities);
  }
  buffer.end_at(put_text(out, "\n"));
}

}  // namespace

RecordWriter::RecordWriter(AlignRun& run, bool paired)
    : run_(run), text_(run.text), mates_{Mate(run), Mate(run)} {
  statistics_.paired = paired;
}

void RecordWriter::set_read(int number, const Read& read, const Pattern& forward,
                            const Pattern& reverse) {
  Mate& mate = mates_[number];
  mate.read = &read;
  mate.patterns = {&forward, &reverse};
  mate.flags = read.bam_flags & kFailedChecks;
  if (statistics_.paired) mate.flags |= kPaired | (number == 0 ? kFirstMate : kSecondMate);
  mate.preparer.prepare(read);
  const std::uint32_t length = mate.preparer.fields().aligned_length();
  if (length <= static_cast<std::uint32_t>(run_.mismatches)) {
    ++statistics_.too_short;
  } else {
    statistics_.read_lengths.add(length);
  }
}

// The record is an unaligned one until place().
void RecordWriter::start_record(Mate& mate, std::uint64_t hit_count) {
  mate.record = Record();
  mate.record.read = &mate.preparer.fields();
  mate.record.flags = mate.flags | kUnaligned;
  mate.record.hit_count = hit_count;
}

inline void RecordWriter::place(Mate& mate, Hit hit, unsigned flags, std::uint8_t mapq) {
  Record& record = mate.record;
  record.flags = mate.flags | flags | kReverse * hit.reverse();
  record.place = placement_of(text_, hit, mapq);
  list_mismatches(text_, *mate.patterns[hit.reverse()], hit, mate.mismatches.data());
  record.mismatches = std::span(mate.mismatches).first(hit.mismatches());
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

void RecordWriter::count_aligned(Hit hit, const Choice& choice) {
  ++statistics_.aligned;
  statistics_.tied += choice.tied;
  statistics_.hits += choice.records;
  statistics_.mismatches.add(hit.mismatches());
  statistics_.hits_per_read.add(choice.records);
}

inline void RecordWriter::put(const Mate& mate) {
  run_.encoder.put(mate.record, output_->buffer(kRecordSink));
  output_->pass_on_if_large(kRecordSink);
}

void RecordWriter::write_primary(Hit hit, const Choice& choice) {
  start_record(mates_[0], choice.records);
  place(mates_[0], hit, 0, mapping_quality(hit.mismatches(), choice.tied));
  count_aligned(hit, choice);
  put(mates_[0]);
}

// The text of one group of hits is on its way while the group before is encoded.
void RecordWriter::write_secondaries(std::span<const Hit> hits) {
  constexpr std::size_t kGroup = 32;
  const Mate& mate = mates_[0];
  const std::uint32_t length = mate.record.read->aligned_length();
  for (const Hit hit : hits.first(std::min(hits.size(), kGroup))) prefetch_text(text_, hit, length);
  while (!hits.empty()) {
    Secondary group[kGroup];
    Mismatch mismatches[kGroup * kMaxMismatches];
    Mismatch* end = mismatches;
    const std::size_t count = std::min(hits.size(), kGroup);
    for (std::size_t i = 0; i < count; ++i) {
      if (i + kGroup < hits.size()) prefetch_text(text_, hits[i + kGroup], length);
      const Hit hit = hits[i];
      const Placement place = placement_of(text_, hit, 0);
      group[i] = {place.contig, place.offset, static_cast<std::uint32_t>(hit.mismatches()),
                  hit.reverse()};
      end = list_mismatches(text_, *mate.patterns[hit.reverse()], hit, end);
    }
    run_.encoder.put_secondaries(mate.record, {group, count}, mismatches,
                                 output_->buffer(kRecordSink));
    output_->pass_on_if_large(kRecordSink);
    hits = hits.subspan(count);
  }
}

void RecordWriter::write_primary(PairHit pair, const Choice& choice) {
  MateLengths lengths{};
  for (const int number : {0, 1}) {
    const Hit hit = pair.mates[number];
    start_record(mates_[number], choice.records);
    place(mates_[number], hit, kProperPair, mapping_quality(hit.mismatches(), choice.tied));
    count_aligned(hit, choice);
    lengths[number] = mates_[number].record.read->aligned_length();
  }
  statistics_.insert_sizes.add(outer_distance(lengths, pair));
  link_mates();
  for (const Mate& mate : mates_) put(mate);
}

void RecordWriter::write_secondaries(std::span<const PairHit> pairs) {
  constexpr std::size_t kPrefetchDistance = 8;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const PairHit ahead = pairs[std::min(i + kPrefetchDistance, pairs.size() - 1)];
    for (const int number : {0, 1}) {
      prefetch_text(text_, ahead.mates[number], mates_[number].record.read->aligned_length());
      place(mates_[number], pairs[i].mates[number], kProperPair | kSecondary, 0);
    }
    link_mates();
    for (const Mate& mate : mates_) put(mate);
  }
}

void RecordWriter::write_unpaired(const std::array<std::optional<LoneHit>, 2>& hits) {
  if (!hits[0] && !hits[1]) return write_unaligned(false);
  for (const int number : {0, 1}) {
    start_record(mates_[number], 1);
    if (const std::optional<LoneHit>& lone = hits[number]) {
      place(mates_[number], lone->hit, 0, mapping_quality(lone->hit.mismatches(), lone->tied));
      count_aligned(lone->hit, {.records = 1, .tied = lone->tied});
    } else {
      ++statistics_.unaligned;
    }
  }
  link_mates();
  for (const Mate& mate : mates_) put(mate);
}

void RecordWriter::write_unaligned(bool dropped) {
  for (Mate& mate : std::span(mates_).first(statistics_.paired ? 2 : 1)) {
    ++(dropped ? statistics_.dropped : statistics_.unaligned);
    if (!run_.options.skip_unaligned) {
      start_record(mate, 0);
      if (statistics_.paired) mate.record.flags |= kMateUnaligned;
      mate.record.dropped = dropped;
      put(mate);
    }
    if (!dropped && !run_.options.unaligned.empty()) {
      put_read(*mate.read, run_.has_qualities, output_->buffer(kUnalignedSink));
      output_->pass_on_if_large(kUnalignedSink);
    }
  }
}

}  // namespace kerrata
