// Streams a FASTA reference in bounded memory:
//
//   while (reader.next_contig())
//     for (auto piece = reader.next_letters(); !piece.empty(); piece = reader.next_letters()) ...
//
// Throws Error, with file, line and cause, for anything but FASTA of the wanted kind, a title
// without a name, and a title past its limit. Left to the caller: empty contigs, a file with no
// contig, repeated names, and the limits on letters.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/reads/letters.hpp"
#include "io/reads/line_reader.hpp"

namespace kerrata {

class ReferenceReader {
 public:
  enum class Names : std::uint8_t { kRequired, kOptional };

  ReferenceReader(Source raw, Residues residues, Names names = Names::kRequired);

  const ByteSource& source() const { return lines_.source(); }

  // Moves to the next contig; false at the end of the file.
  bool next_contig();
  // The title up to its first blank; empty only if names are optional.
  const std::string& name() const { return name_; }
  // All of it, from the name on.
  const std::string& title() const { return title_; }
  // "FILE: line N" of the contig's title, to begin a message with.
  std::string where() const;

  // The contig's next letters, at most about 256 KiB and valid until the next call; empty at its
  // end. They are A to Z, *, - and the full stop; U stays U.
  std::string_view next_letters();

 private:
  struct Census {
    std::uint64_t letters = 0;
    std::uint64_t protein_only = 0;
  };

  bool more_letters();
  void append_piece();
  void tidy(std::size_t begin, std::uint64_t line);
  void refuse_protein(Census census, std::uint64_t line) const;

  LineReader lines_;
  Residues residues_;
  Names names_;
  std::string title_;
  std::string name_;
  std::string letters_;
  std::uint64_t title_line_ = 0;
  Census in_line_;
  Census in_contig_;
  bool inside_line_ = false;
};

}  // namespace kerrata
