#include <cstdlib>

#include "io/formats/alignment_record.hpp"

namespace kerrata {
namespace {

char* put_field(char* out, std::uint64_t short_number) {
  out = put_short_number(out, short_number);
  *out++ = '\t';
  return out;
}

class SamEncoder : public RecordEncoder {
 public:
  explicit SamEncoder(const Contigs& contigs) : contigs_(contigs) {}

  // The record is copied because a store through char* may alias anything in memory.
  void put(const Record& shared, ByteBuffer& buffer) const override {
    const Record record = shared;
    const ReadFields& read = *record.read;
    const bool aligned = !(record.flags & kUnaligned);
    char* out = buffer.room_for(room_for_record(record) + 2 * contigs_.longest_name());
    out = put_padded(out, read.name);
    *out++ = '\t';
    out = put_field(out, record.flags);
    out = put_place(out, record.place);
    out = put_field(out, record.place.mapq);
    out = aligned ? put_cigar_text(out, read, record.flags & kReverse) : put_text(out, "*");
    out = record.mate_place.contig < 0 ? put_text(out, "\t*\t0\t0\t") : put_mate(out, shared);
    out = record.flags & kSecondary ? put_text(out, "*\t*") : put_sequence(out, shared);
    if (aligned) {
      out = put_short_number(put_text(out, "\tNM:i:"), record.mismatches.size());
      out = put_md_text(put_text(out, "\tMD:Z:"), record);
      out = put_short_number(put_text(out, "\tNH:i:"), record.hit_count);
    }
    if (record.mate != nullptr) {
      out = put_cigar_text(put_text(out, "\tMC:Z:"), *record.mate, record.flags & kMateReverse);
      out = put_short_number(put_text(out, "\tMQ:i:"), record.mate_place.mapq);
    }
    if (record.dropped) out = put_text(out, "\tYF:Z:MH");
    if (!read.tags.empty()) out = put_padded(out, read.tags);
    *out++ = '\n';
    buffer.end_at(out);
  }

 private:
  char* put_place(char* out, Placement place) const {
    if (place.contig < 0) return put_text(out, "*\t0\t");
    out = put_padded(out, contigs_.name(place.contig));
    *out++ = '\t';
    return put_position(out, place);
  }

  static char* put_position(char* out, Placement place) {
    out = put_number(out, static_cast<std::uint32_t>(place.offset) + 1);
    *out++ = '\t';
    return out;
  }

  char* put_mate(char* out, const Record& record) const {
    *out++ = '\t';
    out = record.mate_place.contig == record.place.contig
              ? put_position(put_text(out, "=\t"), record.mate_place)
              : put_place(out, record.mate_place);
    *out = '-';
    return put_field(out + (record.template_length < 0), std::abs(record.template_length));
  }

  static char* put_sequence(char* out, const Record& record) {
    const ReadFields& read = *record.read;
    const bool reverse = record.flags & kReverse;
    out = read.bases.empty() ? put_text(out, "*") : put_bases(out, read.bases, reverse);
    *out++ = '\t';
    return read.qualities.empty() ? put_text(out, "*")
                                  : put_qualities(out, read.qualities, reverse);
  }

  const Contigs& contigs_;
};

}  // namespace

std::unique_ptr<RecordEncoder> make_sam_encoder(const Contigs& contigs) {
  return std::make_unique<SamEncoder>(contigs);
}

}  // namespace kerrata
