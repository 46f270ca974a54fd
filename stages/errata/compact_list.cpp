#include "stages/errata/compact_list.hpp"

namespace kerrata {

std::uint64_t CompactList::write(const SuffixList& suffixes, std::uint32_t branches, unsigned depth,
                                 unsigned letter_bits, Spill<std::uint64_t>& out) {
  std::vector<std::uint64_t> words;
  std::vector<std::uint32_t> numbers;
  std::vector<std::uint32_t> first_parents(branches);
  for (std::uint64_t begin = 0; begin < suffixes.size(); begin += kBlockSize) {
    words.clear();
    numbers.clear();
    std::fill(first_parents.begin(), first_parents.end(), ~std::uint32_t{0});
    suffixes.for_each(
        begin, std::min(begin + kBlockSize, suffixes.size()), [&](const Suffix& suffix) {
          if (numbers.size() % kSampleStep == 0)
            words.push_back(suffix.key.word(depth, letter_bits));
          const auto branch = static_cast<std::uint32_t>(suffix.id);
          numbers.push_back(branch);
          first_parents[branch] = std::min<std::uint32_t>(first_parents[branch], suffix.id >> 32);
        });

    const std::size_t offsets = words.size();
    words.resize(offsets + divide_up(branches, 2));
    WaveletMatrix::append(numbers, bits_for(branches - 1), words);
    for (std::uint32_t index = 0; index < numbers.size(); ++index) {
      const std::uint32_t branch = numbers[index];
      if (index > 0 && numbers[index - 1] == branch) continue;
      words[offsets + branch / 2] |= std::uint64_t{first_parents[branch] - index}
                                     << branch % 2 * 32;
    }
    out.append(words);
  }
  out.push(suffixes.size() << 32 | branches);
  return out.size() - 1;
}

}  // namespace kerrata
