#include <fmt/core.h>

#include <algorithm>

#include "io/error.hpp"
#include "io/limits.hpp"
#include "pipeline/index.hpp"
#include "pipeline/search/notation.hpp"
#include "stages/query/searcher.hpp"
#include "tools/library/kerrata/kerrata.hpp"

namespace kerrata {

struct Finder::State {
  explicit State(const std::filesystem::path& directory)
      : index(open_index(directory)), text(index.stages["text"]), searcher(index.stages) {}

  std::vector<Hit> hits_of(const ParsedPattern& letters, int mismatches) {
    pattern.assign(text.alphabet(), letters.codes, letters.open);
    searcher.clear();
    const bool has_reverse = text.alphabet() == Alphabet::kDna;
    searcher.add_pattern(pattern, has_reverse ? Strands::kBoth : Strands::kForward);
    searcher.search({.mismatches = mismatches});
    const Answer answer = searcher.answer(0);
    std::vector<Hit> hits(answer.hits.begin(), answer.hits.end());
    if (answer.overflowed) {
      searcher.stream(0, 0, mismatches, [&](std::span<const Hit> piece) {
        hits.insert(hits.end(), piece.begin(), piece.end());
      });
    }
    return hits;
  }

  Index index;
  TextView text;
  Searcher searcher;
  Pattern pattern;
};

Finder::Finder(const std::filesystem::path& index) : state_(std::make_unique<State>(index)) {}
Finder::Finder(Finder&&) noexcept = default;
Finder& Finder::operator=(Finder&&) noexcept = default;
Finder::~Finder() = default;

std::vector<Match> Finder::find(std::string_view pattern, int mismatches) {
  if (mismatches < 0 || mismatches > kMaxMismatches) {
    throw Error(fmt::format("mismatches must be from 0 to {}", kMaxMismatches));
  }
  const TextView& text = state_->text;
  ParsedPattern letters;
  parse_pattern(text.alphabet(), pattern, letters);
  std::vector<Hit> hits = state_->hits_of(letters, mismatches);
  std::sort(hits.begin(), hits.end(), [](Hit a, Hit b) {
    return std::pair(a.position(), a.reverse()) < std::pair(b.position(), b.reverse());
  });

  std::vector<Match> matches;
  matches.reserve(hits.size());
  for (const Hit hit : hits) {
    const Locus locus = text.locate(hit.position());
    matches.push_back({text.contig_name(locus.contig), locus.offset,
                       locus.offset + letters.codes.size(), hit.mismatches(), hit.reverse()});
  }
  return matches;
}

}  // namespace kerrata
