// The oracle: compares a read with every window of every contig, a character at a time.
#pragma once

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "stages/query/hit.hpp"
#include "stages/query/pattern.hpp"

namespace kerrata {

inline std::ostream& operator<<(std::ostream& out, const Hit& hit) {
  return out << hit.position() << (hit.reverse() ? '-' : '+') << hit.mismatches();
}

namespace test {

// The hits of a read on both strands of upper-case dna, sorted. Positions run on through the
// contigs, as in the index.
std::vector<Hit> full_scan(const std::vector<std::string>& contigs, std::string_view read, int k);

inline constexpr char kWildcard = '?';
// The hits of a pattern, which may hold kWildcard, on the one strand of any text, sorted.
std::vector<Hit> forward_scan(std::string_view text, std::string_view pattern, int k);
// The same pattern as a Searcher takes it.
Pattern pattern_of(Alphabet alphabet, std::string_view letters);

}  // namespace test
}  // namespace kerrata
