#include "stages/errata/compact_list.hpp"

#include <vector>

namespace kerrata {
namespace {

std::uint32_t reverse_bits(std::uint32_t value, unsigned count) {
  std::uint32_t reversed = 0;
  for (unsigned bit = 0; bit < count; ++bit) reversed = reversed << 1 | (value >> bit & 1);
  return reversed;
}

void append_halves(const std::vector<std::uint32_t>& halves, Spill<std::uint64_t>& out) {
  for (std::size_t i = 0; i < halves.size(); i += 2) {
    out.push(halves[i] | (i + 1 < halves.size() ? std::uint64_t{halves[i + 1]} << 32 : 0));
  }
}

}  // namespace

void CompactList::write(const SuffixList& suffixes, std::uint32_t branches, unsigned depth,
                        unsigned letter_bits, Spill<std::uint64_t>& out) {
  const unsigned levels = bits_for(branches - 1);
  for (std::uint64_t begin = 0; begin < suffixes.size(); begin += kBlockSize) {
    std::vector<std::uint32_t> samples;
    std::vector<std::uint32_t> values;
    std::vector<std::uint32_t> offsets(std::size_t{1} << levels, ~std::uint32_t{0});
    suffixes.for_each(
        begin, std::min(begin + kBlockSize, suffixes.size()), [&](const Suffix& suffix) {
          if (values.size() % kSampleStep == 0)
            samples.push_back(suffix.key.word(depth, letter_bits) >> 32);
          values.push_back(reverse_bits(static_cast<std::uint32_t>(suffix.id), levels));
          offsets[values.back()] = std::min<std::uint32_t>(offsets[values.back()], suffix.id >> 32);
        });
    if (begin == 0) samples[0] = branches;
    append_halves(samples, out);

    std::vector<std::uint64_t> matrix;
    Matrix::append(values, levels, matrix);
    if (suffixes.size() > kBlockSize) {
      for (std::uint32_t index = 0; index < values.size(); ++index) {
        if (index == 0 || values[index - 1] != values[index]) offsets[values[index]] -= index;
      }
      append_halves(offsets, out);
    }
    out.append(matrix);
  }
}

}  // namespace kerrata
