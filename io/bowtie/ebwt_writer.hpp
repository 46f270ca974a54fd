// Writes a reference as the six files of a Bowtie index, without the structures that Bowtie
// searches. The bases are streamed, and only titles and fragments are held.
#pragma once

#include <string>
#include <string_view>

#include "io/bowtie/ebwt.hpp"
#include "io/streams/destination.hpp"

namespace kerrata::bowtie {

class EbwtWriter {
 public:
  explicit EbwtWriter(const std::string& base) : names_{base}, bases_file_(names_.file("4")) {}

  // Ends the contig before, which is dropped if it has no A, C, G or T.
  void begin_contig(std::string_view title);
  // U is T, and any other letter but A, C and G is N.
  void append(std::string_view letters);
  // Replaces any index at the base; until then, that stays as it was. Throws Error if there are no
  // bases. Returns how many contigs were dropped.
  std::uint64_t commit();

 private:
  void end_contig();
  void add_base(unsigned code);
  std::string main_file() const;
  std::string records_file() const;

  EbwtNames names_;
  Destination bases_file_;
  std::string packed_;  // bases that are not written yet
  ContigTable table_;
  bool in_fragment_ = false;
  std::uint64_t dropped_ = 0;
};

}  // namespace kerrata::bowtie
