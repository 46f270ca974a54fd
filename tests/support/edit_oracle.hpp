// The oracles for gaps and clipping: plain dynamic programming, and a check of an alignment's
// claims.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "stages/query/selection/alignment.hpp"
#include "stages/text/interval_table.hpp"

namespace kerrata::test {

class PlainReference {
 public:
  explicit PlainReference(const std::vector<std::string>& contigs);

  const std::string& text() const { return text_; }

  // A maximal run of ends within k edits.
  struct Site {
    bool reverse;
    std::uint64_t first;
    std::uint64_t last;
    int distance;  // the least
  };
  // With at most `indels` inserted or deleted letters. In a read, ? matches any letter.
  std::vector<Site> sites(const std::string& read, int k, int indels) const;

  // The fewest gaps of an alignment of the whole read with so many differences that ends there.
  int fewest_gaps(const std::string& read, const Alignment& alignment) const;

  // The best gapless stretch that holds each window.
  struct Window {
    bool reverse;
    std::uint64_t position;
    std::size_t offset;
    int score;
  };
  std::vector<Window> windows(const std::string& read, std::size_t length, int mismatches) const;

  // Expects its interval, differences and score to be true, and its gaps to lie as far left as they
  // go.
  void expect_sound(const std::string& read, const Alignment& alignment) const;
  // Expects `hits` to be what the rules for gaps ask of all hits within k.
  void expect_all_sites(const std::string& read, int k, int indels,
                        const std::vector<Alignment>& hits) const;

 private:
  std::string text_;
  std::vector<Segment> stretches_;
};

// Each is an offset in the read's strand and a position.
std::set<std::pair<std::size_t, std::uint64_t>> pairs_of(const Alignment& alignment);
std::string text_of(const Alignment& alignment);

}  // namespace kerrata::test
