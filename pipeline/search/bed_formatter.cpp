#include "pipeline/search/bed_formatter.hpp"

#include "io/streams/text_output.hpp"
#include "pipeline/search/notation.hpp"

namespace kerrata {
namespace {

void append_number(std::uint64_t value, ByteBuffer& out) {
  char* const end = out.room_for(1 + kNumberRoom);
  *end = '\t';
  out.end_at(put_number(end + 1, value));
}

void append_cigar(const Cigar& of_pattern, std::uint32_t left, std::uint32_t right,
                  ByteBuffer& out) {
  Cigar cigar(left);
  for (const std::uint32_t code : of_pattern)
    cigar.append(Cigar::kind_of(code), Cigar::length_of(code));
  cigar.append(Cigar::kMatch, right);
  out.append("\t");
  for (const std::uint32_t code : cigar) {
    out.append(std::to_string(Cigar::length_of(code)) + Cigar::letter_of(code));
  }
}

}  // namespace

void BedFormatter::set_pattern_name(std::string_view name) {
  name_.clear();
  append_column(name, false, name_);
}

void BedFormatter::append_hit(const Alignment& hit, ByteBuffer& out) {
  const std::uint64_t start = start_of(hit.begin, hit.reverse);
  const std::uint32_t after = flanks_ != nullptr ? flanks_->on_right(hit.reverse) : 0;
  const std::uint64_t length = hit.end + after - start;
  const Alphabet alphabet = text_.alphabet();
  const Locus locus = text_.locate(start);
  if (alphabet == Alphabet::kBytes) {
    append_column(text_.contig_name(locus.contig), true, out);
  } else {
    out.append(text_.contig_name(locus.contig));  // untouched, so that it matches the FASTA's
  }
  append_number(locus.offset, out);
  append_number(locus.offset + length, out);
  out.append("\t");
  out.append(name_.view());
  append_number(hit.differences, out);
  out.append(hit.reverse ? "\t-\t" : "\t+\t");
  letters_.resize(length);
  for (std::uint64_t i = 0; i < length; ++i) {
    const unsigned code = text_.letter(start + i);
    if (hit.reverse) {
      letters_[length - 1 - i] = decode(alphabet, 3 - code);
    } else {
      letters_[i] = decode(alphabet, code);
    }
  }
  append_column(letters_, true, out);
  if (cigars_) append_cigar(hit.cigar, hit.begin - start, after, out);
  out.append("\n");
}

void BedFormatter::append_count(std::uint64_t hits, ByteBuffer& out) const {
  out.append(name_.view());
  append_number(hits, out);
  out.append("\n");
}

}  // namespace kerrata
