// Writes the text stage from records of any source, in bounded memory.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "stages/text/alphabet.hpp"
#include "stages/text/contig_names.hpp"
#include "stages/text/interval_table.hpp"

namespace kerrata {

// Throws Error for protein given as dna, two contigs of one name, and input past a limit.
class TextBuilder {
 public:
  using Warn = std::function<void(const std::string&)>;

  TextBuilder(Alphabet alphabet, StageWriter& output, const std::filesystem::path& scratch,
              Warn warn);

  // Ends the contig before. `origin` says where this one starts, for messages.
  void begin_contig(std::string_view name, std::string_view origin);
  // A character that the alphabet lacks becomes part of a gap.
  void append(std::string_view letters);
  // Writes the tables and facts; the caller commits the stage.
  void finish();

  std::uint64_t length() const { return length_; }

 private:
  // One warning for any number of contigs with the same flaw.
  struct Flaw {
    std::uint64_t count = 0;
    std::string first;
  };
  static constexpr std::uint16_t kNoCode = 256;

  std::size_t pack_letters(std::string_view letters);
  std::size_t pack_gap(std::string_view letters);
  void advance(std::uint64_t codes, unsigned count);
  void end_segment();
  void end_gap();
  void end_contig();
  void check_limits(std::uint64_t added) const;
  void record(Flaw& flaw, std::string_view what);
  void report(const Flaw& flaw) const;

  Alphabet alphabet_;
  unsigned bits_;
  std::array<std::uint16_t, 256> codes_;
  StageWriter& output_;
  Warn warn_;

  OutputFile& letters_;
  OutputFile& gap_letters_;
  ContigNames names_;
  IntervalTableWriter contigs_;
  IntervalTableWriter segments_;
  IntervalTableWriter gaps_;

  std::uint64_t length_ = 0;
  std::uint64_t word_ = 0;  // | letters not yet written, the first highest | room_ letters of 0 |
  unsigned room_;
  std::uint64_t segment_letters_ = 0;
  std::uint64_t stretch_begin_ = 0;  // of the open segment or gap
  bool in_gap_ = false;
  char gap_letter_ = 0;

  bool in_contig_ = false;
  std::string name_;
  std::string origin_;
  std::uint64_t contig_begin_ = 0;
  std::uint64_t contig_amino_acids_ = 0;  // letters of protein that are no nucleotide code
  std::uint64_t amino_acids_ = 0;
  bool uracil_ = false;
  Flaw empty_;
  Flaw forbidden_name_;
  Flaw stray_letters_;
};

}  // namespace kerrata
