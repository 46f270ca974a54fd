// The oracles for gaps and clipping: plain dynamic programming, and a check of an alignment's
// claims.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stages/query/selection/alignment.hpp"
#include "stages/query/task.hpp"
#include "stages/text/interval_table.hpp"

namespace kerrata::test {

// A read or a pattern. In its letters, ? matches any, and an IUPAC code in lower case its bases.
struct Sought {
  std::string letters;
  int k;
  int indels;  // the most inserted or deleted letters
  Strands strands = Strands::kBoth;
  std::string before{};  // what must stand beside a hit
  std::string after{};
};

class PlainReference {
 public:
  // No hit covers anything but `letters`.
  explicit PlainReference(const std::vector<std::string>& contigs,
                          std::string_view letters = "ACGT");

  const std::vector<std::string>& contigs() const { return contigs_; }
  const std::string& text() const { return text_; }
  // Up to the number of contigs.
  std::uint64_t contig_begin(std::size_t contig) const { return begins_.at(contig); }

  // A maximal run of ends within k edits.
  struct Site {
    bool reverse;
    std::uint64_t first;
    std::uint64_t last;
    int distance;  // the least
  };
  std::vector<Site> sites(const Sought& sought) const;

  // The longest of the best gapless stretches that hold a window.
  struct Window {
    bool reverse;
    std::uint64_t diagonal;  // where the read's first base would lie, modulo 2^64
    std::uint64_t begin;
    std::uint64_t end;
    int score;

    bool operator==(const Window&) const = default;
  };
  std::vector<Window> windows(const std::string& read, std::size_t length, int mismatches) const;

  // Expects its interval, differences and score to be true, and its gaps to lie as far left as they
  // go.
  void expect_sound(const std::string& read, const Alignment& alignment) const;
  // Expects `hits` to be what the rules for gaps ask of all hits within k.
  void expect_sites_served(const Sought& sought, const std::vector<Site>& sites,
                           const std::vector<Alignment>& hits) const;
  void expect_all_sites(const Sought& sought, const std::vector<Alignment>& hits) const {
    expect_sites_served(sought, sites(sought), hits);
  }
  // Expects `hits` to be what the rules for clipping ask of all parts.
  void expect_windows_served(const std::string& read, const std::vector<Window>& windows, bool gaps,
                             const std::vector<Alignment>& hits) const;

 private:
  std::string_view letters_of(Segment stretch) const;
  Segment stretch_of(const Alignment& alignment) const;
  int fewest_gaps(const Sought& strand, const Alignment& alignment) const;

  std::vector<std::string> contigs_;
  std::string text_;
  std::vector<std::uint64_t> begins_;
  std::vector<Segment> stretches_;
};

// From the CIGAR of a record.
Alignment alignment_of(std::uint64_t begin, bool reverse, int differences, std::string_view cigar);
std::string text_of(const Alignment& alignment);

}  // namespace kerrata::test
