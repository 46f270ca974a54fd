#include <htslib/sam.h>

#include "io/alignments/alignment_record.hpp"
#include "io/alignments/bam_fields.hpp"

namespace kerrata {
namespace {

char* put_cigar(char* out, const Record& record) {
  for_each_operation(*record.read, *record.cigar, record.flags & kReverse,
                     [&](std::uint32_t code) { out = put_binary(out, code); });
  return out;
}

// Both fields are written as text and then converted in place.
char* put_sequence(char* out, const ReadFields& read, bool reverse) {
  const std::size_t size = read.bases.size();
  *put_bases(out, read.bases, reverse) = '=';  // which has code 0
  const auto code = [&](std::size_t at) {
    return seq_nt16_table[static_cast<std::uint8_t>(out[at])];
  };
  for (std::size_t at = 0; at < size; at += 2) {
    out[at / 2] = static_cast<char>(code(at) << 4 | code(at + 1));
  }
  out += (size + 1) / 2;
  if (read.qualities.empty()) return std::fill_n(out, size, '\xFF');
  put_qualities(out, read.qualities, reverse);
  for (std::size_t at = 0; at < size; ++at) out[at] -= '!';
  return out + size;
}

char* put_tags(char* out, const Record& record) {
  if (!(record.flags & kUnaligned)) {
    out = put_bam_integer(put_text(out, "NM"), record.edit_distance());
    out = put_binary(
        put_md_text(put_text(out, "MDZ"), record.mismatches, record.cigar->reference_length()),
        '\0');
    out = put_bam_integer(put_text(out, "NH"), record.hit_count);
    if (record.scored) out = put_bam_integer(put_text(out, "AS"), record.score);
  }
  if (record.mate != nullptr) {
    out = put_cigar_text(put_text(out, "MCZ"), *record.mate, *record.mate_cigar,
                         record.flags & kMateReverse);
    out = put_bam_integer(put_text(put_binary(out, '\0'), "MQ"), record.mate_place.mapq);
    if (has_mate_score(record)) out = put_bam_integer(put_text(out, "ms"), mate_score(record));
  }
  if (record.dropped) out = put_binary(put_text(out, "YFZMH"), '\0');
  return put_text(out, record.read->tags[(record.flags & kReverse) != 0]);
}

class BamEncoder : public RecordEncoder {
 public:
  void put(const Record& record, ByteBuffer& buffer) const override {
    const ReadFields& read = *record.read;
    const bool aligned = !(record.flags & kUnaligned);
    const bool reverse = record.flags & kReverse;
    const bool primary = !(record.flags & kSecondary);
    char* const start = buffer.room_for(room_for_record(record));
    char* const cigar = put_binary(put_padded(start + sizeof(BamRecordStart), read.name), '\0');
    char* const sequence = aligned ? put_cigar(cigar, record) : cigar;
    char* const end = put_tags(primary ? put_sequence(sequence, read, reverse) : sequence, record);
    const std::int64_t offset = record.place.offset;
    const int bin =
        hts_reg2bin(offset, offset + (aligned ? record.cigar->reference_length() : 1), 14, 5);
    put_binary(start, BamRecordStart{
                          .bytes = static_cast<std::uint32_t>(end - start - 4),
                          .contig = record.place.contig,
                          .offset = record.place.offset,
                          .name_bytes = static_cast<std::uint8_t>(read.name.size() + 1),
                          .mapq = record.place.mapq,
                          .bin = static_cast<std::uint16_t>(bin),
                          .cigar_operations = static_cast<std::uint16_t>((sequence - cigar) / 4),
                          .flags = static_cast<std::uint16_t>(record.flags),
                          .bases = static_cast<std::int32_t>(primary ? read.bases.size() : 0),
                          .mate_contig = record.mate_place.contig,
                          .mate_offset = record.mate_place.offset,
                          .template_length = record.template_length});
    buffer.end_at(end);
  }
};

}  // namespace

std::unique_ptr<RecordEncoder> make_bam_encoder() { return std::make_unique<BamEncoder>(); }

}  // namespace kerrata
