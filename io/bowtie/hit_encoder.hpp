// Bowtie's two output formats: its own, and its form of SAM.
#pragma once

#include <bitset>
#include <cstdlib>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "io/alignments/alignment_record.hpp"
#include "io/bowtie/ebwt.hpp"
#include "io/bowtie/query_chunk.hpp"
#include "io/reads/letters.hpp"

namespace kerrata::bowtie {

inline constexpr std::string_view kBowtieVersion = "1.3.1";  // that kerrata stands in for
inline constexpr std::size_t kNativeColumns = 8;

struct OutputStyle {
  bool sam = false;
  bool whole_titles = false;      // of contigs
  bool numbered_contigs = false;  // in records

  std::int64_t first_position = 0;  // this and the next are for the native format
  std::bitset<kNativeColumns> suppressed;

  std::uint64_t mapq = 255;  // this and the rest are for SAM
  bool skip_unaligned = false;
  bool skip_header = false;
  bool skip_contig_lines = false;
  bool whole_read_titles = false;
  std::string read_group;  // its fields, each after a tab
  std::string command_line;
  std::string version;  // kerrata's
};

// A hit of a single read, or of one mate.
struct PlacedRead {
  int mate = 0;  // 0 or 1
  std::uint64_t contig = 0;
  std::uint64_t offset = 0;
  bool reverse = false;
  std::span<const Mismatch> mismatches;
  int stratum = 0;
  std::uint64_t other_copies = 0;  // of its text in the reference, if the encoder shows_copies()
};

// What the records of one query share.
struct Tally {
  std::uint64_t written = 0;                 // hits or pairs
  std::optional<std::uint64_t> drawn_above;  // the limit of -M, if the one hit is a draw
};

// Safe to share between threads.
class HitEncoder {
 public:
  virtual ~HitEncoder() = default;

  virtual std::string header() const { return {}; }
  virtual bool shows_copies() const { return false; }
  // `other` is the hit of the mate, or null.
  virtual void put(const Query& query, const Tally& tally, const PlacedRead& hit,
                   const PlacedRead* other, ByteBuffer& buffer) const = 0;
  virtual void put_unaligned(const Query&, ByteBuffer&) const {}
};

// Their arguments must outlive them.
std::unique_ptr<HitEncoder> make_native_encoder(const ContigTable& table, const OutputStyle& style);
std::unique_ptr<HitEncoder> make_sam_encoder(const ContigTable& table, const OutputStyle& style);

// The rest is common to the encoders.

inline std::string_view name_of_contig(const std::string& title, const OutputStyle& style) {
  return style.whole_titles ? std::string_view(title) : first_word(title);
}

// As records name them.
inline Contigs labelled_contigs(const ContigTable& table, const OutputStyle& style) {
  Contigs contigs;
  for (const std::string& title : table.titles) {
    const std::string number = std::to_string(contigs.size());
    contigs.add(style.numbered_contigs ? number : name_of_contig(title, style),
                table.lengths[contigs.size()]);
  }
  return contigs;
}

inline constexpr std::array<std::string_view, 2> kMateSuffixes = {"/1", "/2"};

// A read's title, less the suffix of its own mate number.
inline std::string_view bare_title(const Query& query, int mate) {
  std::string_view title = query.mates[mate].title;
  if (query.paired && title.ends_with(kMateSuffixes[mate])) title.remove_suffix(2);
  return title;
}

// Enough for a record in either format, but for its contig's name.
inline std::size_t room_for_line(const QueryRead& read, std::size_t mismatches) {
  constexpr std::size_t kFixedFields = 512;
  constexpr std::size_t kBytesAMismatch = 12;
  return kFixedFields + read.title.size() + 2 * read.bases.size() + kBytesAMismatch * mismatches;
}

inline char* put_signed(char* out, std::int64_t value) {
  *out = '-';
  return put_number(out + (value < 0), std::abs(value));
}

}  // namespace kerrata::bowtie
