// One pattern's search: what to look for, and the selector that its hits go to.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

#include "stages/query/flanks.hpp"
#include "stages/query/hit.hpp"
#include "stages/query/leads.hpp"
#include "stages/query/pattern.hpp"
#include "stages/query/search_counts.hpp"
#include "stages/query/selection/selector.hpp"
#include "stages/query/weighed_read.hpp"

namespace kerrata {

enum class Strands : std::uint8_t { kForward = 1, kReverse = 2, kBoth = 3 };

inline bool wants(Strands strands, bool reverse) {
  return static_cast<unsigned>(strands) >> reverse & 1;
}

// Assign its pattern, reset its selector, and give it to a Searcher. Reused, it does not allocate.
struct Task {
  std::array<Pattern, 2> patterns;  // as given, and its reverse complement (dna only)
  Strands strands = Strands::kBoth;
  // Set where the hits are likely to be on the strand that is not wanted. The anchors hold both
  // strands in one group, and would have to go through them.
  bool avoids_anchors = false;
  int k = 0;       // the most differences in any hit; one search may be for fewer
  int indels = 0;  // how many of those may be inserted or deleted letters
  const Flanks* flanks = nullptr;
  // If set, the pattern is the start of this read, and hits are the whole read's. No indels.
  const WeighedRead* read = nullptr;
  Leads* leads = nullptr;  // an index in shards needs both of these
  LeadStore* lead_store = nullptr;
  Selector<Hit> selector;

  // What methods see. They offer every place of up to `most` mismatches, unless finished().
  int most = 0;
  std::uint64_t examined = 0;  // index entries compared or probed
  Structure structure = Structure::kNone;
  std::uint64_t lotteries = 0;  // held so far

  void assign_read(std::string_view bases, Strands wanted = Strands::kBoth) {
    patterns[0].assign_read(bases);
    patterns[1].assign_reverse_complement(patterns[0]);
    strands = wanted;
  }
  void assign_pattern(Alphabet alphabet, std::span<const std::uint8_t> codes,
                      std::span<const OpenLetter> open, Strands wanted = Strands::kBoth) {
    patterns[0].assign(alphabet, codes, open);
    if (alphabet == Alphabet::kDna) patterns[1].assign_reverse_complement(patterns[0]);
    strands = alphabet == Alphabet::kDna ? wanted : Strands::kForward;
  }

  // Calls visit(lead) for its leads from `begin` to `end`, but not on a strand that it has since
  // ceased to want.
  void for_each_lead(std::uint64_t begin, std::uint64_t end, const auto& visit) const {
    while (begin < end) {
      const std::span<const Diagonal> some = lead_store->read(leads->first + begin, end - begin);
      for (const Diagonal lead : some) {
        if (wants(lead.reverse())) visit(lead);
      }
      begin += some.size();
    }
  }

  std::uint32_t length() const { return patterns[0].size(); }
  // The letters of the read that follow the pattern.
  std::uint32_t tail() const { return read != nullptr ? read->size() - length() : 0; }
  bool wants(bool reverse) const { return kerrata::wants(strands, reverse); }
  // How far apart the diagonals of a hit of this round may be.
  int most_shift() const { return std::min(indels, most); }
  bool finished() const { return selector.finished(); }
  void used(Structure other) { structure = std::max(structure, other); }
};

}  // namespace kerrata
