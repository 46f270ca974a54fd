#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "io/error.hpp"
#include "io/limits.hpp"
#include "pipeline/index.hpp"
#include "pipeline/search/notation.hpp"
#include "stages/query/probes/shard_prober.hpp"
#include "tools/library/kerrata/kerrata.hpp"

namespace kerrata {

struct Finder::State final : LeadStore {
  explicit State(const std::filesystem::path& directory)
      : index(open_index(directory)), text(index.stages["text"]), searcher(index.stages) {
    for (const Shard& shard : index.stages.shards()) {
      shards.emplace_back(
          index.stages, shard, Switches(), WindowRule(),
          [this](const Task&, Diagonal diagonal) { diagonals.push_back(diagonal); });
    }
  }

  // One pattern's leads are few enough to keep in memory.
  void find_leads() {
    diagonals.clear();
    for (ShardProber& shard : shards) {
      shard.add(task, kWholeHits);
      shard.run();
    }
    std::ranges::sort(diagonals);
    diagonals.erase(std::unique(diagonals.begin(), diagonals.end()), diagonals.end());
    leads = {.met = kWholeHits, .count = diagonals.size()};
    task.leads = &leads;
    task.lead_store = this;
  }
  std::span<const Diagonal> read(std::uint64_t first, std::uint64_t count) override {
    return std::span(diagonals).subspan(first, count);
  }

  Index index;
  TextView text;
  Searcher searcher;
  Task task;
  std::deque<ShardProber> shards;
  std::vector<Diagonal> diagonals;
  Leads leads;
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
  task.k = mismatches;
  state_->find_leads();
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
