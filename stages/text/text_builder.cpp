#include "stages/text/text_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <utility>

#include "io/alignments/sam_header.hpp"
#include "io/limits.hpp"
#include "io/reads/letters.hpp"
#include "stages/text/spelling.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

TextBuilder::TextBuilder(Alphabet alphabet, StageWriter& output,
                         const std::filesystem::path& scratch, Warn warn)
    : alphabet_(alphabet),
      bits_(letter_bits(alphabet)),
      output_(output),
      warn_(std::move(warn)),
      letters_(output.file("letters")),
      gap_letters_(output.file("gap_letters")),
      names_(output, scratch),
      contigs_(scratch),
      segments_(scratch),
      gaps_(scratch),
      room_(64 / bits_) {
  for (unsigned character = 0; character < codes_.size(); ++character) {
    const int code = encode(alphabet, static_cast<char>(character));
    codes_[character] = code < 0 ? kNoCode : code;
  }
}

void TextBuilder::begin_contig(std::string_view name, std::string_view origin) {
  end_contig();
  in_contig_ = true;
  name_ = name;
  origin_ = origin;
}

void TextBuilder::append(std::string_view letters) {
  check_limits(letters.size());
  uracil_ = uracil_ || letters.find('U') != letters.npos || letters.find('u') != letters.npos;
  while (!letters.empty()) {
    const bool gap = codes_[static_cast<unsigned char>(letters[0])] == kNoCode;
    letters.remove_prefix(gap ? pack_gap(letters) : pack_letters(letters));
  }
}

// Takes letters up to the first that is part of a gap, and returns how many.
std::size_t TextBuilder::pack_letters(std::string_view letters) {
  if (in_gap_) end_gap();
  const unsigned bits = bits_;
  for (std::size_t done = 0;;) {
    const unsigned most = std::min<std::size_t>(room_, letters.size() - done);
    std::uint64_t packed = 0;
    unsigned count = 0;
    for (; count < most; ++count) {
      const std::uint64_t code = codes_[static_cast<unsigned char>(letters[done + count])];
      if (code == kNoCode) break;
      packed = packed << bits | code;
    }
    if (count == 0) return done;
    advance(packed, count);
    done += count;
  }
}

// Takes the run of one gap letter that starts `letters`, and returns its length.
std::size_t TextBuilder::pack_gap(std::string_view letters) {
  const char letter = upper_case(letters[0]);
  if (!in_gap_) end_segment();
  if (in_gap_ && letter != gap_letter_) end_gap();
  in_gap_ = true;
  gap_letter_ = letter;
  const std::size_t run = std::min(letters.find_first_not_of(letters[0]), letters.size());
  if (only_in_protein(letter)) contig_amino_acids_ += run;
  for (std::size_t left = run; left > 0;) {
    const unsigned count = std::min<std::size_t>(room_, left);
    advance(0, count);
    left -= count;
  }
  return run;
}

// Appends 1 to room_ letters from the lowest bits of `codes`.
void TextBuilder::advance(std::uint64_t codes, unsigned count) {
  assert(count > 0 && count <= room_);
  length_ += count;
  room_ -= count;
  word_ |= codes << room_ * bits_;
  if (room_ > 0) return;
  letters_.put(std::exchange(word_, 0));
  room_ = 64 / bits_;
}

void TextBuilder::end_segment() {
  if (length_ > stretch_begin_) segments_.add({stretch_begin_, length_});
  segment_letters_ += length_ - std::exchange(stretch_begin_, length_);
}

void TextBuilder::end_gap() {
  gaps_.add({std::exchange(stretch_begin_, length_), length_});
  gap_letters_.put(gap_letter_);
  in_gap_ = false;
}

void TextBuilder::end_contig() {
  if (!std::exchange(in_contig_, false)) return;
  if (length_ == contig_begin_) return record(empty_, "is empty and was skipped");
  in_gap_ ? end_gap() : end_segment();
  if (contig_amino_acids_ > 0) {
    record(stray_letters_, "has letters that are no nucleotide code; they are kept as gaps");
  }
  if (alphabet_ == Alphabet::kDna && !sam_allows_contig_name(name_)) {
    record(forbidden_name_,
           "has a name that SAM forbids; it is kept, but other tools may refuse it");
  }
  amino_acids_ += std::exchange(contig_amino_acids_, 0);
  contigs_.add({std::exchange(contig_begin_, length_), length_});
  names_.add(name_, origin_);
}

void TextBuilder::check_limits(std::uint64_t added) const {
  if (length_ - contig_begin_ + added > kMaxContigLength) {
    throw Error(fmt::format("{}: contig {} is longer than the limit of {} letters", origin_,
                            quoted_text(name_), kMaxContigLength));
  }
  if (length_ + added > kMaxTextLength) {
    throw Error(fmt::format("{}: the reference is longer than the limit of {} letters", origin_,
                            kMaxTextLength));
  }
}

void TextBuilder::record(Flaw& flaw, std::string_view what) {
  if (flaw.count++ > 0) return;
  flaw.first = fmt::format("{}: contig {} {}", origin_, quoted_text(name_), what);
}

void TextBuilder::report(const Flaw& flaw) const {
  if (flaw.count == 1) warn_(flaw.first);
  if (flaw.count > 1) warn_(fmt::format("{} (and {} more like it)", flaw.first, flaw.count - 1));
}

void TextBuilder::finish() {
  end_contig();
  // The reader lets a stray letter in each contig pass; here they add up.
  if (looks_like_protein(amino_acids_, length_)) {
    throw Error(origin_ + ": this looks like protein, not dna; index it with --alphabet protein");
  }
  names_.finish();
  if (room_ < 64 / bits_) letters_.put(word_);
  output_.record(TextFacts{alphabet_, length_, segment_letters_,
                           contigs_.finish(output_, "contigs", length_),
                           segments_.finish(output_, "segments", length_),
                           gaps_.finish(output_, "gaps", length_), bits_for(length_)});
  if (uracil_ && alphabet_ == Alphabet::kDna) output_.record(SpellingFacts{true});
  for (const Flaw* flaw : {&empty_, &forbidden_name_, &stray_letters_}) report(*flaw);
}

}  // namespace kerrata
