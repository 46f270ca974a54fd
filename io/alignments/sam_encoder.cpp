#include <algorithm>
#include <array>
#include <cstdlib>

#include "io/alignments/alignment_record.hpp"

namespace kerrata {
namespace {

char* put_field(char* out, std::uint64_t short_number) {
  out = put_short_number(out, short_number);
  *out++ = '\t';
  return out;
}

// Text that many records share. One that is short is copied without a loop.
template <std::size_t kShort>
class Piece {
 public:
  char* begin() { return text_; }
  void end_at(const char* end) { size_ = end - text_; }

  char* put(char* out) const {
    std::memcpy(out, text_, kShort);
    if (size_ > kShort) put_padded(out + kShort, {text_ + kShort, size_ - kShort});
    return out + size_;
  }

 private:
  char text_[kMaxReadNameBytes + 2 * kNumberRoom];
  std::size_t size_;
};

// All of a single read's secondary record that does not depend on where the hit is.
struct SecondaryPieces {
  SecondaryPieces(const Record& primary, const Cigar& cigar) {
    const ReadFields& read = *primary.read;
    for (const bool reverse : {false, true}) {
      char* out = put_text(put_padded(heads[reverse].begin(), read.name), "\t");
      heads[reverse].end_at(put_field(out, secondary_flags(primary, reverse)));
      out = put_cigar_text(put_text(middles[reverse].begin(), "\t0\t"), read, cigar, reverse);
      middles[reverse].end_at(put_text(out, "\t*\t0\t0\t*\t*\tNM:i:"));
    }
    tail.end_at(put_short_number(put_text(tail.begin(), "\tNH:i:"), primary.hit_count));
  }

  std::array<Piece<32>, 2> heads;  // by strand
  std::array<Piece<32>, 2> middles;
  Piece<16> tail;
};

class SamEncoder : public RecordEncoder {
 public:
  explicit SamEncoder(const Contigs& contigs) : contigs_(contigs) {}

  void put(const Record& record, ByteBuffer& buffer) const override {
    const ReadFields& read = *record.read;
    const bool aligned = !(record.flags & kUnaligned);
    char* out = buffer.room_for(room_for_record(record) + 2 * contigs_.longest_name());
    out = put_padded(out, read.name);
    *out++ = '\t';
    out = put_field(out, record.flags);
    out = put_place(out, record.place);
    out = put_field(out, record.place.mapq);
    out = aligned ? put_cigar_text(out, read, *record.cigar, record.flags & kReverse)
                  : put_text(out, "*");
    out = record.mate_place.contig < 0 ? put_text(out, "\t*\t0\t0\t") : put_mate(out, record);
    out = record.flags & kSecondary ? put_text(out, "*\t*") : put_sequence(out, record);
    if (aligned) {
      out = put_short_number(put_text(out, "\tNM:i:"), record.edit_distance());
      out = put_md_text(put_text(out, "\tMD:Z:"), record.mismatches,
                        record.cigar->reference_length());
      out = put_short_number(put_text(out, "\tNH:i:"), record.hit_count);
      if (record.scored) {
        out = put_text(out, record.score < 0 ? "\tAS:i:-" : "\tAS:i:");
        out = put_short_number(out, std::abs(record.score));
      }
    }
    if (record.mate != nullptr) {
      out = put_cigar_text(put_text(out, "\tMC:Z:"), *record.mate, *record.mate_cigar,
                           record.flags & kMateReverse);
      out = put_short_number(put_text(out, "\tMQ:i:"), record.mate_place.mapq);
      if (has_mate_score(record)) out = put_number(put_text(out, "\tms:i:"), mate_score(record));
    }
    if (record.dropped) out = put_text(out, "\tYF:Z:MH");
    if (!read.tags[0].empty()) out = put_padded(out, read.tags[(record.flags & kReverse) != 0]);
    *out++ = '\n';
    buffer.end_at(out);
  }

  // Loop invariants are held in locals, since a store through char* may alias anything in memory.
  void put_secondaries(const Record& primary, std::span<const Secondary> hits,
                       const Mismatch* mismatches, ByteBuffer& buffer) const override {
    // With very few hits, pieces would be read back before the stores that made them had finished.
    const auto is_plain = [](const Secondary& hit) { return hit.cigar->is_plain(); };
    if (hits.size() < 3 || primary.scored || !std::ranges::all_of(hits, is_plain)) {
      return RecordEncoder::put_secondaries(primary, hits, mismatches, buffer);
    }
    const SecondaryPieces pieces(primary, *hits[0].cigar);
    const std::array<std::string_view, 2> tags = primary.read->tags;
    const std::uint32_t length = hits[0].cigar->reference_length();
    const std::size_t room = room_for_record(primary) + contigs_.longest_name();
    for (const Secondary& hit : hits) {
      const bool reverse = hit.reverse;
      const std::uint32_t count = hit.mismatches;
      const std::string_view contig = contigs_.name(hit.contig);
      char* out = pieces.heads[reverse].put(buffer.room_for(room));
      out = put_text(put_padded(out, contig), "\t");
      out = put_number(out, static_cast<std::uint32_t>(hit.offset) + 1);
      out = put_short_number(pieces.middles[reverse].put(out), count);
      out = put_md_text(put_text(out, "\tMD:Z:"), {mismatches, count}, length);
      out = pieces.tail.put(out);
      if (!tags[0].empty()) out = put_padded(out, tags[reverse]);
      buffer.end_at(put_text(out, "\n"));
      mismatches += count;
    }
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
