// Every hit of a read, as `--report all` wrote them and the oracles confirmed.
//
// With gaps or clipping the rules leave some choice of hits, so the oracles can judge a list but
// not make one. Every other way to run the read must then choose from this list.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "tests/support/align_options.hpp"
#include "tests/support/alignments.hpp"
#include "tests/support/edit_oracle.hpp"

namespace kerrata::test {

class HitList {
 public:
  struct Entry {
    Alignment alignment;  // of the trimmed read
    std::size_t contig;
  };

  // Expects `records` to be all the hits that the rules ask for, and true in every field.
  HitList(const PlainReference& reference, const HitRules& rules, std::string read,
          const std::vector<SamRecord>& records);

  const std::string& read() const { return read_; }
  // Whether the read has no whole hit, and these are parts.
  bool in_part() const { return in_part_; }
  // By position.
  const std::vector<Entry>& entries() const { return entries_; }
  // The hit that an aligned record tells of, or null.
  const Entry* find(const SamRecord& record) const;

 private:
  void judge(const PlainReference& reference, const HitRules& rules, const std::string& bases);

  std::string read_;
  bool in_part_ = false;
  std::vector<Entry> entries_;
  std::unordered_map<std::string, std::size_t> by_fields_;
};

}  // namespace kerrata::test
