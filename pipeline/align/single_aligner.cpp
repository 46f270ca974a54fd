#include "pipeline/align/aligner.hpp"
#include "pipeline/align/tally.hpp"

namespace kerrata {
namespace {

// A search that stops early visits copies in an order drawn from the seed, so a few ties are
// enough to choose evenly.
constexpr std::uint64_t kTieSample = 8;

class SingleAligner : public Aligner {
 public:
  explicit SingleAligner(const AlignRun& run)
      : options_(run.options),
        goal_(options_.reporting.goal(run.mismatches, kTieSample)),
        searcher_(run.stages, options_.switches) {}

  void align(std::span<const Read> reads, RecordWriter& writer) override {
    std::array<std::uint64_t, Searcher::kBatch> seeds;
    searcher_.clear();
    for (std::size_t slot = 0; slot < reads.size(); ++slot) {
      seeds[slot] = seed_of(reads[slot]);
      searcher_.add_read(options_.trimming.apply(reads[slot].bases), options_.strands, seeds[slot]);
    }
    searcher_.search(goal_);
    for (std::size_t slot = 0; slot < reads.size(); ++slot) {
      writer.set_read(0, reads[slot], searcher_.pattern(slot, false),
                      searcher_.pattern(slot, true));
      // The searcher has used the seed's own bits.
      const std::uint64_t seed = scramble(seeds[slot]);
      const Answer answer = searcher_.answer(slot);
      if (answer.overflowed) {
        write_streamed(slot, seed, writer);
      } else {
        writer.write(answer.hits, options_.reporting.choose(answer.hits, seed));
      }
    }
  }

  SearchCounts counts() const override { return searcher_.counts(); }

 private:
  void write_streamed(std::size_t slot, std::uint64_t seed, RecordWriter& writer) {
    const auto add = [&](int fewest, int most) {
      searcher_.stream(slot, fewest, most, [&](std::span<const Hit> hits) {
        for (const Hit hit : hits) tally_.add(hit);
      });
    };
    const auto find = [&](const Tally<Hit>& tally) { add(tally.fewest(), tally.most()); };
    tally_.reset(goal_);
    if (goal_.best_stratum_only) {
      for (int stratum = 0; stratum <= tally_.most(); ++stratum) add(stratum, stratum);
    } else {
      find(tally_);
    }
    tally_.write(options_.reporting, seed, find, writer);
  }

  const AlignOptions& options_;
  const Goal goal_;
  Searcher searcher_;
  Tally<Hit> tally_;
};

}  // namespace

std::unique_ptr<Aligner> make_single_aligner(const AlignRun& run) {
  return std::make_unique<SingleAligner>(run);
}

}  // namespace kerrata
