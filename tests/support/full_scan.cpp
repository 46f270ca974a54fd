#include "tests/support/full_scan.hpp"

#include <algorithm>

#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

// More than k if the window holds a letter that is no base.
int count_mismatches(const char* window, std::string_view read, int k) {
  int count = 0;
  for (std::size_t i = 0; i < read.size() && count <= k; ++i) {
    const char base = window[i];
    if (base != 'A' && base != 'C' && base != 'G' && base != 'T') return k + 1;
    count += base != read[i];
  }
  return count;
}

}  // namespace

std::vector<Hit> full_scan(const std::vector<std::string>& contigs, std::string_view read, int k) {
  std::vector<Hit> hits;
  if (read.size() <= static_cast<std::size_t>(k)) return hits;
  const std::string strands[] = {std::string(read), reverse_complement_of(read)};
  std::uint64_t contig_begin = 0;
  for (const std::string& contig : contigs) {
    for (std::size_t offset = 0; offset + read.size() <= contig.size(); ++offset) {
      for (const bool reverse : {false, true}) {
        const int count = count_mismatches(&contig[offset], strands[reverse], k);
        if (count <= k) hits.emplace_back(contig_begin + offset, reverse, count);
      }
    }
    contig_begin += contig.size();
  }
  std::sort(hits.begin(), hits.end());
  return hits;
}

std::vector<Hit> forward_scan(std::string_view text, std::string_view pattern, int k) {
  std::vector<Hit> hits;
  for (std::size_t at = 0; at + pattern.size() <= text.size(); ++at) {
    int count = 0;
    for (std::size_t i = 0; i < pattern.size() && count <= k; ++i) {
      count += pattern[i] != kWildcard && pattern[i] != text[at + i];
    }
    if (count <= k) hits.emplace_back(at, false, count);
  }
  std::sort(hits.begin(), hits.end());
  return hits;
}

Pattern pattern_of(Alphabet alphabet, std::string_view letters) {
  std::vector<std::uint8_t> codes;
  std::vector<OpenLetter> open;
  for (const char letter : letters) {
    if (letter == kWildcard) {
      open.push_back({static_cast<std::uint32_t>(codes.size()), OpenLetter::kAny});
    }
    codes.push_back(std::max(encode(alphabet, letter), 0));
  }
  Pattern pattern;
  pattern.assign(alphabet, codes, open);
  return pattern;
}

}  // namespace kerrata::test
