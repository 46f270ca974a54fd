// A sequence over a few hundred symbols at most, with access and rank, written in one pass.
//
// It is cut into blocks, with a word for each bit of 64 symbols, so that rank compares all at once:
//
//   | each symbol's count before the block, packed | bit 0 of 64 symbols | bit 1 | ... | bit 0 |
//   ...
#pragma once

#include <cstdint>
#include <vector>

#include "io/store/file.hpp"

namespace kerrata {

struct SymbolFormat {
  SymbolFormat() = default;
  SymbolFormat(unsigned symbols, std::uint64_t size);

  unsigned symbols = 0;
  unsigned symbol_bits = 0;
  unsigned count_bits = 0;
  unsigned block_size = 0;  // in symbols
  unsigned count_words = 0;
  unsigned block_words = 0;
  std::uint64_t words = 0;  // of the whole sequence
};

class SymbolSequence {
 public:
  struct Ranked {
    unsigned symbol;
    std::uint64_t rank;  // its occurrences at lower indexes
  };

  SymbolSequence() = default;
  SymbolSequence(const std::uint64_t* words, const SymbolFormat& format)
      : words_(words), format_(format) {}

  Ranked operator[](std::uint64_t index) const;

 private:
  const std::uint64_t* words_ = nullptr;
  SymbolFormat format_;
};

class SymbolWriter {
 public:
  SymbolWriter(OutputFile& file, const SymbolFormat& format);

  void push(unsigned symbol);
  // Writes the last block; call it after the last symbol.
  void finish();

 private:
  OutputFile& file_;
  SymbolFormat format_;
  std::vector<std::uint64_t> counts_;
  std::vector<std::uint64_t> planes_;
  unsigned used_ = 0;
};

}  // namespace kerrata
