// The reference that a Bowtie index holds. Numbers are little-endian, and a word has 4 bytes, or 8
// in files that end in .ebwtl.
//
//   .1  | int32 1 | word n | int32 r, s, unused, f, flags | contigs | a length each | fragments |
//       | start, contig, offset each | Bowtie's own structures | titles, a line each | NUL |
//   .3  | int32 1 | records | word gap, word length, byte starts-contig each |
//   .4  | the n bases, four to a byte, the first lowest |
//
// A fragment is a run of A, C, G and T. Bowtie's structures are never read, and kerrata writes
// none: its files have s = 0.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/streams/byte_source.hpp"

namespace kerrata::bowtie {

struct Fragment {
  std::uint64_t start;  // among the n bases
  std::uint64_t contig;
  std::uint64_t offset;  // in the contig
};

struct ContigTable {
  std::uint64_t bases = 0;
  std::vector<std::string> titles;
  std::vector<std::uint64_t> lengths;
  std::vector<Fragment> fragments;

  std::uint64_t fragment_size(std::size_t number) const {
    const bool last = number + 1 == fragments.size();
    return (last ? bases : fragments[number + 1].start) - fragments[number].start;
  }
};

// How the files of one index are named.
struct EbwtNames {
  static constexpr std::array<std::string_view, 6> kParts = {"1", "2", "3", "4", "rev.1", "rev.2"};

  std::string base;
  bool large = false;

  std::string file(std::string_view part) const {
    return base + '.' + std::string(part) + (large ? ".ebwtl" : ".ebwt");
  }
  std::size_t word_bytes() const { return large ? 8 : 4; }
};

// The words between the transform and the titles, for a table of strings of `f` letters.
constexpr std::uint64_t lookup_words(unsigned f) { return 7 + (std::uint64_t{1} << 2 * f) + 2 * f; }

// The contents of .1, .3 and .4.
struct EbwtBytes {
  std::string_view main;
  std::string_view records;
  std::string_view bases;
};

// Takes any bytes. Throws Error, which advises a rebuild, unless the three files agree and are of a
// kind that kerrata reads.
ContigTable parse_ebwt(const EbwtNames& names, const EbwtBytes& bytes);
[[noreturn]] void advise_rebuild(const std::string& file, std::string_view fault);

struct FastaStyle {
  std::uint64_t width = 0;  // of a line; 0 for no limit
  bool numbered = false;    // whether contigs are named by their numbers, from 0
};

// The reference as upper-case FASTA, with N outside fragments. Its arguments must outlive it.
Source fasta_of(std::string name, const ContigTable& table, std::string_view bases,
                FastaStyle style);

}  // namespace kerrata::bowtie
