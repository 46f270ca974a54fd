#include "io/store/symbol_sequence.hpp"

#include <algorithm>
#include <bit>

#include "io/store/packed_array.hpp"

namespace kerrata {

// Eight places in a block for each count keep the counts to about three bits a symbol.
SymbolFormat::SymbolFormat(unsigned symbols, std::uint64_t size)
    : symbols(symbols),
      symbol_bits(bits_for(symbols - 1)),
      count_bits(bits_for(size)),
      block_size(64 * divide_up(symbols, 8)),
      count_words(divide_up(symbols * count_bits, 64)),
      block_words(count_words + block_size / 64 * symbol_bits),
      words(divide_up(size, block_size) * block_words) {}

SymbolSequence::Ranked SymbolSequence::operator[](std::uint64_t index) const {
  const unsigned bits = format_.symbol_bits;
  const unsigned offset = index % format_.block_size;
  const std::uint64_t* block = words_ + index / format_.block_size * format_.block_words;
  const std::uint64_t* first = block + format_.count_words;
  const std::uint64_t* own = first + offset / 64 * bits;

  unsigned symbol = 0;
  for (unsigned bit = 0; bit < bits; ++bit) symbol |= (own[bit] >> offset % 64 & 1) << bit;
  std::uint64_t rank = PackedArray(block, format_.count_bits)[symbol];
  for (const std::uint64_t* planes = first; planes <= own; planes += bits) {
    std::uint64_t same = planes == own ? low_bits(offset % 64) : low_bits(64);
    for (unsigned bit = 0; bit < bits; ++bit) {
      same &= planes[bit] ^ (std::uint64_t{symbol >> bit & 1} - 1);
    }
    rank += std::popcount(same);
  }
  return {symbol, rank};
}

SymbolWriter::SymbolWriter(OutputFile& file, const SymbolFormat& format)
    : file_(file),
      format_(format),
      counts_(format.symbols),
      planes_(format.block_words - format.count_words) {}

void SymbolWriter::push(unsigned symbol) {
  if (used_ == 0) {
    PackedWriter counts(file_, format_.count_bits);
    for (const std::uint64_t count : counts_) counts.push(count);
    counts.finish();
  }
  std::uint64_t* planes = &planes_[used_ / 64 * format_.symbol_bits];
  for (unsigned bit = 0; bit < format_.symbol_bits; ++bit) {
    planes[bit] |= std::uint64_t{symbol >> bit & 1} << used_ % 64;
  }
  ++counts_[symbol];
  if (++used_ == format_.block_size) finish();
}

void SymbolWriter::finish() {
  if (used_ > 0) file_.put_all(planes_);
  std::fill(planes_.begin(), planes_.end(), 0);
  used_ = 0;
}

}  // namespace kerrata
