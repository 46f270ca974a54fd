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

  Index index;
  TextView text;
  Searcher searcher;
  Task task;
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
  Task& task = state_->task;
  task.assign_pattern(text.alphabet(), letters.codes, letters.open);
  task.selector.reset({.most = mismatches}, 0);
  state_->searcher.search(task);

  std::vector<Match> matches;
  state_->searcher.deliver(task, [&](const Verdict&, std::span<const Alignment> alignments) {
    for (const Alignment& one : alignments) {
      matches.push_back({{}, one.begin, one.end, one.differences, one.reverse});
    }
  });
  std::ranges::sort(matches, {}, [](const Match& one) { return 2 * one.start + one.reverse; });
  for (Match& match : matches) {
    const Locus locus = text.locate(match.start);
    match.contig = text.contig_name(locus.contig);
    match.end = locus.offset + (match.end - match.start);
    match.start = locus.offset;
  }
  return matches;
}

}  // namespace kerrata
