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

}  // namespace kerrata::test
