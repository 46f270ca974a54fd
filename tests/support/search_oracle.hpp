// The oracle of `kerrata search`: patterns with wildcards and IUPAC codes, and their lines of BED.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stages/query/task.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {

struct Query {
  std::string typed{};
  std::vector<std::string> letters{};  // for each position, those it matches; none for any

  // From dna with N and IUPAC codes, in either case.
  static Query of_dna(std::string typed);
};

struct SearchRules {
  int k = 0;
  Query before{};  // the PAMs
  Query after{};
  Strands strands = Strands::kBoth;
  int indels = 0;

  std::string arguments() const;
};

class SearchOracle {
 public:
  SearchOracle(Alphabet alphabet, std::vector<std::string> contigs)
      : alphabet_(alphabet), contigs_(std::move(contigs)) {}

  // A changed piece of the text with so many wildcards, and in dna perhaps some IUPAC codes.
  Query query_of(Random& random, std::string piece, int changes, int wildcards) const;
  // The lines of a search without gaps.
  std::string scan(const Query& query, const SearchRules& rules) const;
  // Expects `bed` to be what a search with gaps may print.
  void expect_sites(const Query& query, const SearchRules& rules, const std::string& bed) const;

 private:
  Alphabet alphabet_;
  std::vector<std::string> contigs_;
};

// As `search` writes bytes, for text with no valid UTF-8 beyond ASCII.
std::string escaped(std::string_view text);

}  // namespace kerrata::test
