// An alignment record before it is encoded, and the encoders for SAM and BAM.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "io/alignments/cigar.hpp"
#include "io/alignments/sam_header.hpp"
#include "io/streams/byte_buffer.hpp"
#include "io/streams/text_output.hpp"

namespace kerrata {

// SAM's flags.
inline constexpr unsigned kPaired = 0x1, kProperPair = 0x2, kUnaligned = 0x4, kMateUnaligned = 0x8,
                          kReverse = 0x10, kMateReverse = 0x20, kFirstMate = 0x40,
                          kSecondMate = 0x80, kSecondary = 0x100, kFailedChecks = 0x200;

inline constexpr std::size_t kMaxReadNameBytes = 254;

// What all records of a read share. 16 bytes past the end of each view may be read.
struct ReadFields {
  std::string_view name;  // fit for a record
  std::string_view bases;
  std::string_view qualities;
  // To follow the aligner's own: BAM's bytes, or SAM's each after a tab. The second are for the
  // reverse strand, and are as long.
  std::array<std::string_view, 2> tags;
  std::uint32_t clip5 = 0;
  std::uint32_t clip3 = 0;
};

struct Placement {
  std::int32_t contig = -1;
  std::int32_t offset = -1;  // from 0
  std::uint8_t mapq = 0;
};

// A base of the reference that MD names.
struct Mismatch {
  enum Kind : std::uint8_t { kChanged, kFirstDeleted, kLaterDeleted };

  std::uint32_t offset;  // in the aligned part, along the reference
  char reference_base;
  Kind kind = kChanged;
};

struct Record {
  const ReadFields* read = nullptr;
  unsigned flags = 0;
  Placement place;
  const Cigar* cigar = nullptr;  // of the bases that trimming left
  std::span<const Mismatch> mismatches;
  std::uint64_t hit_count = 0;  // NH
  bool dropped = false;
  bool scored = false;  // whether an aligned record has AS
  std::int32_t score = 0;

  const ReadFields* mate = nullptr;  // set only if the mate is aligned
  const Cigar* mate_cigar = nullptr;
  Placement mate_place;
  std::int32_t template_length = 0;

  std::uint64_t edit_distance() const { return mismatches.size() + cigar->inserted(); }
};

// A further hit of a single read.
struct Secondary {
  std::int32_t contig;
  std::int32_t offset;
  std::uint32_t mismatches;
  std::int32_t score;
  bool reverse;
  const Cigar* cigar;
};

// Safe to share between threads.
class RecordEncoder {
 public:
  virtual ~RecordEncoder() = default;
  virtual void put(const Record& record, ByteBuffer& buffer) const = 0;
  // Writes a secondary record for each hit of the read of `primary`. Their mismatches lie end to
  // end.
  virtual void put_secondaries(const Record& primary, std::span<const Secondary> hits,
                               const Mismatch* mismatches, ByteBuffer& buffer) const;
};

// `contigs` must outlive the encoder.
std::unique_ptr<RecordEncoder> make_sam_encoder(const Contigs& contigs);
std::unique_ptr<RecordEncoder> make_bam_encoder();

// The rest is common to the encoders.

// Enough for a record in either format, but for its contig names.
inline std::size_t room_for_record(const Record& record) {
  constexpr std::size_t kFixedFields = 1024;  // covers the name and an MD of 32 mismatches
  constexpr std::size_t kBytesAnItem = 9;     // of a CIGAR or MD
  std::size_t items = record.mismatches.size();
  for (const Cigar* cigar : {record.cigar, record.mate_cigar})
    items += cigar != nullptr ? cigar->size() : 0;
  return kFixedFields + 2 * record.read->bases.size() + record.read->tags[0].size() +
         kBytesAnItem * items;
}

// Calls visit(code) for each operation of a record's CIGAR, with those of the trimmed bases.
template <class Visit>
void for_each_operation(const ReadFields& read, const Cigar& cigar, bool reverse, Visit visit) {
  const std::uint32_t trimmed[] = {read.clip5, read.clip3};
  const std::uint32_t left = trimmed[reverse] + cigar.clipped_left;
  const std::uint32_t right = trimmed[!reverse] + cigar.clipped_right;
  if (left > 0) visit(Cigar::code_of(Cigar::kSoftClip, left));
  for (const std::uint32_t code : cigar) visit(code);
  if (right > 0) visit(Cigar::code_of(Cigar::kSoftClip, right));
}

inline char* put_cigar_text(char* out, const ReadFields& read, const Cigar& cigar, bool reverse) {
  for_each_operation(read, cigar, reverse, [&](std::uint32_t code) {
    out = put_short_number(out, Cigar::length_of(code));
    *out++ = Cigar::letter_of(code);
  });
  return out;
}

inline char* put_md_text(char* out, std::span<const Mismatch> mismatches, std::uint32_t length) {
  std::uint32_t done = 0;
  for (const Mismatch& mismatch : mismatches) {
    const std::uint32_t offset = mismatch.offset;
    if (mismatch.kind != Mismatch::kLaterDeleted) out = put_short_number(out, offset - done);
    if (mismatch.kind == Mismatch::kFirstDeleted) *out++ = '^';
    *out++ = mismatch.reference_base;
    done = offset + 1;
  }
  return put_short_number(out, length - done);
}

inline unsigned secondary_flags(const Record& primary, bool reverse) {
  return (primary.flags & ~kReverse) | kSecondary | (reverse ? kReverse : 0);
}

// The tag ms, by which samtools markdup chooses among pairs: the sum of the mate's good qualities.
// Both are for a record whose mate is aligned.
inline bool has_mate_score(const Record& record) {
  return !(record.flags & (kUnaligned | kSecondary));
}
std::uint32_t mate_score(const Record& record);

// These write a read's bases, which are upper-case IUPAC codes, and its qualities as a record on
// that strand has them.
char* put_bases(char* out, std::string_view bases, bool reverse);
char* put_qualities(char* out, std::string_view qualities, bool reverse);

}  // namespace kerrata
