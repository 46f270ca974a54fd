// A Bowtie index on disk, whether Bowtie or kerrata wrote it.
#pragma once

#include <optional>
#include <string>

#include "io/bowtie/ebwt.hpp"
#include "io/store/mapping.hpp"

namespace kerrata::bowtie {

class EbwtFiles {
 public:
  // Looks for `base` as it is given, and then under $BOWTIE_INDEXES. Throws Error.
  explicit EbwtFiles(const std::string& base);

  const EbwtNames& names() const { return names_; }
  const ContigTable& table() const { return table_; }
  // It must not outlive this.
  Source fasta(FastaStyle style) const;
  // Of the letters and their places, whatever the files are called and whoever wrote them.
  std::uint64_t fingerprint() const;

 private:
  class MappedPart {
   public:
    MappedPart(const EbwtNames& names, std::string_view part, Paging paging);
    std::string_view bytes() const { return bytes_; }

   private:
    std::optional<Mapping> mapping_;  // none for an empty file
    std::string_view bytes_;
  };

  EbwtNames names_;
  MappedPart bases_;
  ContigTable table_;
};

}  // namespace kerrata::bowtie
