// Streams a FASTA reference in bounded memory:
//
//   while (reader.next_contig())
//     for (auto piece = reader.next_letters(); !piece.empty(); piece = reader.next_letters()) ...
//
// Throws Error, with file, line and cause, for anything but FASTA of the wanted kind, a title
// without a name, and a title or contig past its limit. Left to the caller: empty contigs, a file
// with no contig, repeated names, and the limit on the whole reference.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "io/streams/byte_source.hpp"

namespace kerrata {

enum class Residues : std::uint8_t { kDna, kProtein };

class ReferenceReader {
 public:
  ReferenceReader(const std::filesystem::path& path, Residues residues);
  ReferenceReader(Source raw, Residues residues);
  ~ReferenceReader();

  // Moves to the next contig; false at the end of the file.
  bool next_contig();
  // The title up to its first blank; never empty.
  const std::string& name() const;
  // "FILE: line N" of the contig's title, to begin a message with.
  std::string where() const;

  // The contig's next letters, at most about 256 KiB and valid until the next call; empty at its
  // end. Protein has A to Z and *; dna also has - and . and keeps U as U. No lower case.
  std::string_view next_letters();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace kerrata
