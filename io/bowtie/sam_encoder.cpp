#include <fmt/core.h>

#include "io/bowtie/hit_encoder.hpp"

namespace kerrata::bowtie {
namespace {

unsigned mate_flags(int mate) { return kPaired | (mate == 0 ? kFirstMate : kSecondMate); }

// From the earlier start to the end of the mate that starts later; of the other mate, if they start
// together. That is their span unless one lies within the other.
std::int64_t template_length(const Query& query, const PlacedRead& hit, const PlacedRead& other) {
  const auto ahead = static_cast<std::int64_t>(other.offset - hit.offset);
  return ahead < 0 ? ahead - std::ssize(query.mates[hit.mate].bases)
                   : ahead + std::ssize(query.mates[other.mate].bases);
}

char* put_sequence(char* out, const QueryRead& read, bool reverse) {
  out = put_text(put_bases(out, read.bases, reverse), "\t");
  return put_qualities(out, read.qualities, reverse);
}

class BowtieSamEncoder final : public HitEncoder {
 public:
  BowtieSamEncoder(const ContigTable& table, const OutputStyle& style)
      : table_(table), contigs_(labelled_contigs(table, style)), style_(style) {}

  // Callers look for Bowtie's @PG line.
  std::string header() const override {
    if (style_.skip_header) return {};
    std::string text = "@HD\tVN:1.0\tSO:unsorted\n";
    for (std::size_t contig = 0; contig < contigs_.size() && !style_.skip_contig_lines; ++contig) {
      text += fmt::format("@SQ\tSN:{}\tLN:{}\n", name_of_contig(table_.titles[contig], style_),
                          table_.lengths[contig]);
    }
    if (!style_.read_group.empty()) text += fmt::format("@RG{}\n", style_.read_group);
    return text + fmt::format(
                      "@PG\tID:Bowtie\tVN:{}\tCL:\"{}\"\n"
                      "@PG\tID:kerrata\tPN:kerrata\tVN:{}\tPP:Bowtie\n",
                      kBowtieVersion, escape_controls(style_.command_line), style_.version);
  }

  void put(const Query& query, const Tally& tally, const PlacedRead& hit, const PlacedRead* other,
           ByteBuffer& buffer) const override {
    const QueryRead& read = query.mates[hit.mate];
    unsigned flags = hit.reverse ? kReverse : 0;
    if (other != nullptr) {
      flags |= mate_flags(hit.mate) | kProperPair | (other->reverse ? kMateReverse : 0);
    }
    char* out =
        buffer.room_for(room_for_line(read, hit.mismatches.size()) + contigs_.longest_name());
    out = put_name_and_flags(out, query, hit.mate, flags);
    out = put_padded(put_text(out, "\t"), contigs_.name(hit.contig));
    out = put_number(put_text(out, "\t"), hit.offset + 1);
    out = put_short_number(put_text(out, "\t"), tally.drawn_above ? 0 : style_.mapq);
    out = put_short_number(put_text(out, "\t"), read.bases.size());
    if (other != nullptr) {
      out = put_number(put_text(out, "M\t=\t"), other->offset + 1);
      out = put_signed(put_text(out, "\t"), template_length(query, hit, *other));
    } else {
      out = put_text(out, "M\t*\t0\t0");
    }
    out = put_sequence(put_text(out, "\t"), read, hit.reverse);
    out = put_short_number(put_text(out, "\tXA:i:"), hit.stratum);
    out = put_md_text(put_text(out, "\tMD:Z:"), hit.mismatches, read.bases.size());
    out = put_short_number(put_text(out, "\tNM:i:"), hit.mismatches.size());
    out = put_short_number(put_text(out, "\tXM:i:"),
                           tally.drawn_above ? *tally.drawn_above + 1 : tally.written);
    buffer.end_at(put_text(out, "\n"));
  }

  void put_unaligned(const Query& query, ByteBuffer& buffer) const override {
    for (int mate = 0; mate < std::ssize(query.reads()) && !style_.skip_unaligned; ++mate) {
      const QueryRead& read = query.mates[mate];
      const unsigned flags = kUnaligned | (query.paired ? mate_flags(mate) | kMateUnaligned : 0);
      char* out = put_name_and_flags(buffer.room_for(room_for_line(read, 0)), query, mate, flags);
      out = put_sequence(put_text(out, "\t*\t0\t0\t*\t*\t0\t0\t"), read, false);
      buffer.end_at(put_text(out, "\tXM:i:0\n"));
    }
  }

 private:
  char* put_name_and_flags(char* out, const Query& query, int mate, unsigned flags) const {
    const std::string_view title = bare_title(query, mate);
    out = put_padded(out, style_.whole_read_titles ? title : first_word(title));
    return put_short_number(put_text(out, "\t"), flags);
  }

  const ContigTable& table_;
  Contigs contigs_;
  const OutputStyle& style_;
};

}  // namespace

std::unique_ptr<HitEncoder> make_sam_encoder(const ContigTable& table, const OutputStyle& style) {
  return std::make_unique<BowtieSamEncoder>(table, style);
}

}  // namespace kerrata::bowtie
