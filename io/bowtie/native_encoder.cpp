#include <utility>

#include "io/bowtie/hit_encoder.hpp"

namespace kerrata::bowtie {
namespace {

enum Column { kTitle, kStrand, kContig, kPosition, kBases, kQualities, kCopies, kMismatches };

// In order from the read's 5' end, with both letters as on the reference's forward strand.
char* put_mismatches(char* out, std::string_view bases, const PlacedRead& hit) {
  const std::size_t count = hit.mismatches.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Mismatch mismatch = hit.mismatches[hit.reverse ? count - 1 - i : i];
    const std::size_t in_read = hit.reverse ? bases.size() - 1 - mismatch.offset : mismatch.offset;
    if (i > 0) *out++ = ',';
    out = put_short_number(out, in_read);
    *out++ = ':';
    *out++ = mismatch.reference_base;
    *out++ = '>';
    out = put_bases(out, bases.substr(in_read, 1), hit.reverse);
  }
  return out;
}

class NativeEncoder final : public HitEncoder {
 public:
  NativeEncoder(const ContigTable& table, const OutputStyle& style)
      : contigs_(labelled_contigs(table, style)), style_(style) {}

  bool shows_copies() const override { return !style_.suppressed[kCopies]; }

  void put(const Query& query, const Tally& tally, const PlacedRead& hit, const PlacedRead*,
           ByteBuffer& buffer) const override {
    const QueryRead& read = query.mates[hit.mate];
    char* out =
        buffer.room_for(room_for_line(read, hit.mismatches.size()) + contigs_.longest_name());
    std::string_view separator;
    const auto shows = [&](Column column) {
      if (style_.suppressed[column]) return false;
      out = put_text(out, std::exchange(separator, "\t"));
      return true;
    };
    if (shows(kTitle)) {
      out = put_padded(out, bare_title(query, hit.mate));
      if (query.paired) out = put_text(out, kMateSuffixes[hit.mate]);
    }
    if (shows(kStrand)) *out++ = hit.reverse ? '-' : '+';
    if (shows(kContig)) out = put_padded(out, contigs_.name(hit.contig));
    if (shows(kPosition)) {
      out = put_signed(out, static_cast<std::int64_t>(hit.offset) + style_.first_position);
    }
    if (shows(kBases)) out = put_bases(out, read.bases, hit.reverse);
    if (shows(kQualities)) out = put_qualities(out, read.qualities, hit.reverse);
    if (shows(kCopies)) out = put_short_number(out, tally.drawn_above.value_or(hit.other_copies));
    if (shows(kMismatches)) out = put_mismatches(out, read.bases, hit);
    buffer.end_at(put_text(out, "\n"));
  }

 private:
  Contigs contigs_;
  const OutputStyle& style_;
};

}  // namespace

std::unique_ptr<HitEncoder> make_native_encoder(const ContigTable& table,
                                                const OutputStyle& style) {
  return std::make_unique<NativeEncoder>(table, style);
}

}  // namespace kerrata::bowtie
