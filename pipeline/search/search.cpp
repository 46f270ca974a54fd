#include "pipeline/search/search.hpp"

#include <algorithm>
#include <deque>

#include "io/compression/compressed_output.hpp"
#include "io/error.hpp"
#include "io/units.hpp"
#include "pipeline/passes/packing.hpp"
#include "pipeline/passes/query_loop.hpp"
#include "pipeline/search/bed_formatter.hpp"
#include "pipeline/search/pattern_feed.hpp"
#include "stages/query/searcher.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kMostChunkBytes = std::size_t{1} << 20;
constexpr ChunkSizes kChunkPatterns{1, 4096};
constexpr std::size_t kSpooledPatterns = 16;

// What the workers share. `feed` and `summary` are touched only in take().
struct Job {
  const StageSet& stages;
  const SearchOptions& options;
  Progress& progress;
  TextView text;
  Strands strands;
  std::optional<Flanks> flanks;
  PatternFeed feed;
  SearchSummary summary;
};

class SearchWorker final : public QueryWorker {
 public:
  explicit SearchWorker(Job& job)
      : job_(job),
        goal_{.most = job.options.mismatches, .count_only = job.options.count},
        searcher_(job.stages, job.options.switches),
        formatter_(job.text, job.flanks ? &*job.flanks : nullptr, job.options.indels) {
    for (Task& task : tasks_) task.selector.hold(job.options.switches.held_hits);
  }

  bool take(std::size_t amount) override {
    chunk_.clear();
    NamedPattern pattern;
    for (std::size_t bytes = 0;
         chunk_.size() < amount && bytes < kMostChunkBytes && job_.feed.next(pattern);) {
      bytes += pattern.name.size() + pattern.letters.codes.size();
      ++job_.summary.patterns;
      const bool too_short = std::ssize(pattern.letters.codes) <= job_.options.mismatches;
      if (too_short && job_.summary.too_short++ == 0) job_.summary.first_too_short = pattern.name;
      chunk_.push_back(std::exchange(pattern, {}));
    }
    if (job_.progress.due())
      job_.progress.update("patterns read: " + format_count(job_.summary.patterns));
    return !chunk_.empty();
  }

  std::size_t prepare() override { return chunk_.size(); }

  void assign(std::size_t item, Task& task) override {
    const ParsedPattern& letters = chunk_[item].letters;
    task.assign_pattern(job_.text.alphabet(), letters.codes, letters.open, job_.strands);
    task.k = goal_.most;
    task.indels = job_.options.indels ? std::min(job_.options.most_indels, task.k) : 0;
    task.flanks = job_.flanks ? &*job_.flanks : nullptr;
  }

  void answer(ChunkLeads leads, ChunkOutput& output) override {
    for (std::size_t first = 0; first < chunk_.size(); first += tasks_.size()) {
      active_.clear();
      for (std::size_t i = 0; i < tasks_.size() && first + i < chunk_.size(); ++i) {
        assign(first + i, tasks_[i]);
        leads.give(first + i, tasks_[i]);
        tasks_[i].selector.reset(goal_, 0);
        active_.push_back(&tasks_[i]);
      }
      searcher_.search(active_);
      for (std::size_t i = 0; i < active_.size(); ++i) report(tasks_[i], chunk_[first + i], output);
    }
  }

  void pack(ByteBuffer& bytes) const override {
    for (const auto& [name, letters] : chunk_) {
      pack_values(name, bytes);
      pack_values(letters.codes, bytes);
      pack_values(letters.open, bytes);
    }
  }

  void unpack(std::string_view bytes) override {
    for (chunk_.clear(); !bytes.empty();) {
      auto& [name, letters] = chunk_.emplace_back();
      name = unpack_text(bytes);
      unpack_values(bytes, letters.codes);
      unpack_values(bytes, letters.open);
    }
  }

  void add_to(SearchSummary& summary) const {
    summary.patterns_with_hits += patterns_with_hits_;
    summary.hits += hits_;
    summary.counts.merge(searcher_.counts());
  }

 private:
  void report(Task& task, const NamedPattern& pattern, ChunkOutput& output) {
    formatter_.set_pattern_name(pattern.name);
    std::uint64_t found = 0;
    searcher_.deliver_hits(task, [&](const Verdict& verdict, std::span<const Hit> hits) {
      found = verdict.chosen;
      for (const Hit hit : hits) {
        sites_.push_back(hit);
        if (sites_.size() == job_.options.most_sorted) write_sites(task, output);
      }
    });
    write_sites(task, output);
    if (job_.options.count) formatter_.append_count(found, output.buffer());
    output.pass_on_if_large();
    patterns_with_hits_ += found > 0;
    hits_ += found;
  }

  void write_sites(const Task& task, ChunkOutput& output) {
    std::ranges::sort(sites_, {}, [&](Hit hit) {
      return std::pair(2 * formatter_.start_of(hit.position(), hit.reverse()) + hit.reverse(), hit);
    });
    Alignment alignment;
    for (const Hit site : sites_) {
      searcher_.describe(task, site, alignment);
      formatter_.append_hit(alignment, output.buffer());
      output.pass_on_if_large();
    }
    sites_.clear();
  }

  Job& job_;
  const Goal goal_;
  Searcher searcher_;
  BedFormatter formatter_;
  std::vector<NamedPattern> chunk_;
  std::array<Task, Searcher::kBatch> tasks_;
  std::vector<Task*> active_;
  std::vector<Hit> sites_;
  std::uint64_t patterns_with_hits_ = 0;
  std::uint64_t hits_ = 0;
};

std::optional<Flanks> flanks_of(const TextView& text, const SearchOptions& options) {
  if (!options.pam && !options.pam5) return std::nullopt;
  const auto motif_of = [&](const std::string& option, const std::optional<std::string>& given) {
    if (given && text.alphabet() != Alphabet::kDna)
      throw UsageError(option + " needs an index of dna");
    const ParsedPattern parsed =
        given ? parse_argument(text.alphabet(), option, *given) : ParsedPattern{};
    Pattern motif;
    motif.assign(Alphabet::kDna, parsed.codes, parsed.open);
    return motif;
  };
  const Pattern before = motif_of("--pam5", options.pam5);
  return Flanks(text, before, motif_of("--pam", options.pam));
}

Strands strands_in(Alphabet alphabet, Strands wanted) {
  if (alphabet == Alphabet::kDna) return wanted;
  if (wanted == Strands::kReverse) throw UsageError("--strand reverse needs an index of dna");
  return Strands::kForward;
}

}  // namespace

SearchSummary search_patterns(const StageSet& stages, SearchOptions options, Progress& progress) {
  const TextView text(stages["text"]);
  if (!options.pattern_file)
    options.threads = std::clamp<std::size_t>(options.patterns.size(), 1, options.threads);
  const MemoryShares memory = divide_memory(stages, {options.memory, options.threads, false});
  memory.apply_to(options.switches);
  Job job{stages,
          options,
          progress,
          text,
          strands_in(text.alphabet(), options.strands),
          flanks_of(text, options),
          PatternFeed(text.alphabet(), options.patterns,
                      options.pattern_file ? open_raw(*options.pattern_file) : nullptr),
          {}};
  Destination destination(options.output);
  const auto sink = open_by_extension(destination, options.output, {});

  std::deque<SearchWorker> workers;
  std::vector<QueryWorker*> roles;
  while (std::ssize(roles) < memory.threads) roles.push_back(&workers.emplace_back(job));
  ByteSink* const sinks[] = {sink.get()};
  run_queries(
      roles, sinks,
      {stages, options.switches, memory, progress, kChunkPatterns, kSpooledPatterns,
       options.scratch.empty() ? temporary_folder() : std::filesystem::path(options.scratch)});
  sink->finish();
  destination.commit();

  for (const SearchWorker& worker : workers) worker.add_to(job.summary);
  job.summary.warnings = job.feed.warnings();
  return job.summary;
}

}  // namespace kerrata
