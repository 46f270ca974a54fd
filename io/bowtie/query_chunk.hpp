// Reads as Bowtie sees them: trimmed, in A, C, G, T and N, and with Phred+33 qualities.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/bowtie/record_cutter.hpp"

namespace kerrata::bowtie {

enum class QualityScale : std::uint8_t { kPhred33, kPhred64, kSolexa };

struct ReadRules {
  ReadSyntax syntax = ReadSyntax::kFastq;
  WindowShape windows;
  QualityScale scale = QualityScale::kPhred33;
  bool integer_qualities = false;
  std::uint64_t trim5 = 0;
  std::uint64_t trim3 = 0;
};

// Views into a chunk. 16 bytes past the end of each may be read.
struct QueryRead {
  std::string_view record;  // as the input had it
  std::string_view title;
  std::string_view bases;
  std::string_view qualities;
};

// A single read, or a pair.
struct Query {
  std::uint64_t number;  // in the whole input, from 0
  bool paired;
  std::array<QueryRead, 2> mates;

  std::span<const QueryRead> reads() const { return {mates.data(), paired ? 2U : 1U}; }
};

class QueryChunk {
 public:
  explicit QueryChunk(const ReadRules& rules) : rules_(rules) {}

  // Call once after each QuerySource::take(), from any thread. Throws Error for a bad record.
  std::span<const Query> parse();

 private:
  friend class QuerySource;

  struct Entry {
    std::uint64_t number = 0;
    bool paired = false;
    std::array<CutRead, 2> mates;
  };

  QueryRead parse(const CutRead& cut);
  std::string_view convert_bases(std::string_view given);
  std::string_view convert_qualities(const CutRead& cut, std::size_t bases);
  void convert_letters(const CutRead& cut);
  void convert_numbers(const CutRead& cut);

  const ReadRules& rules_;
  std::string bytes_;
  std::vector<Entry> entries_;
  std::vector<Query> queries_;
  std::vector<char> converted_;  // bases and qualities
  char* end_ = nullptr;          // of those so far
};

}  // namespace kerrata::bowtie
