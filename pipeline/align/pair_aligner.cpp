// Pairs are found in up to three steps, each only for those that the one before left open:
//  1. A batch of first mates is searched, and the windows of their few hits are scanned.
//  2. The second mates are searched. Two short lists are joined, or the shorter one is scanned.
//  3. One pair at a time, the mates are searched with growing limits until one proves rare or both
//     are known. Hits too many to hold are joined block by block.
// For the best pairs, steps 1 and 2 search only a mate's best stratum.
#include "pipeline/align/aligner.hpp"
#include "pipeline/align/pair_matcher.hpp"

namespace kerrata {
namespace {

constexpr int kEveryStratum = 4 * kMaxMismatches;  // above any total
constexpr std::uint64_t kBestStratumLimit = 32;
constexpr std::uint64_t kFirstLimit = 256;
constexpr std::uint64_t kFewWindows = 16;
constexpr std::size_t kBlockHits = std::size_t{1} << 20;

// What a search has shown of a mate.
struct Known {
  std::span<const Hit> hits;
  std::uint64_t at_least = 0;  // how many it has
  int floor = 0;               // no hit has fewer mismatches
  int covered = -1;            // `hits` has all with this many or fewer
  bool whole = false;          // the search was not cut short

  bool has_none() const { return whole && hits.empty(); }
};

Known known_from(const Answer& answer, const Goal& goal, int floor) {
  if (answer.overflowed) return {{}, kBlockHits, floor, floor - 1, false};
  const bool whole = answer.hits.size() < goal.limit;
  if (!answer.hits.empty() && (whole || goal.best_stratum_only))
    floor = answer.hits[0].mismatches();
  const bool one_stratum =
      goal.best_stratum_only && !answer.hits.empty() && floor < goal.mismatches;
  const int covered = !whole ? floor - 1 : one_stratum ? floor : kEveryStratum;
  return {answer.hits, answer.hits.size(), floor, covered, whole};
}

class PairAligner : public Aligner {
 public:
  explicit PairAligner(const AlignRun& run)
      : options_(run.options),
        k_(run.mismatches),
        strands_{options_.strands, options_.pairing.second_strands(options_.strands)},
        pair_goal_(options_.reporting.goal(2 * k_, 2)),
        batch_goal_(pair_goal_.best_stratum_only ? best_stratum_goal()
                                                 : Goal{k_, false, kFirstLimit, false}),
        window_cost_(
            divide_up(options_.pairing.max_insert - options_.pairing.min_insert + 1, 1024)),
        batch_{Searcher(run.stages, options_.switches), Searcher(run.stages, options_.switches)},
        alone_{Searcher(run.stages, options_.switches), Searcher(run.stages, options_.switches)},
        matcher_(run.text, options_.pairing, k_) {}

  void align(std::span<const Read> reads, RecordWriter& writer) override {
    const std::span<Slot> slots = std::span(slots_).first(reads.size() / 2);
    for (Searcher& searcher : batch_) searcher.clear();
    for (std::size_t i = 0; i < slots.size(); ++i) start(slots[i], reads.subspan(2 * i, 2));
    batch_[0].search(batch_goal_);
    for (std::size_t i = 0; i < slots.size(); ++i) {
      constexpr std::size_t kAhead = 4;
      if (i + kAhead < slots.size()) {
        const std::span<const Hit> hits = batch_[0].answer(i + kAhead).hits;
        matcher_.prefetch(slots[i + kAhead].pair, 0,
                          hits.first(std::min<std::size_t>(hits.size(), 2)));
      }
      scan_from_first(slots[i]);
    }
    if (batch_[1].size() > 0) batch_[1].search(batch_goal_);
    for (std::size_t i = 0; i < slots.size(); ++i) {
      for (const int mate : {0, 1}) {
        const std::array<Pattern, 2>& patterns = slots[i].pair.patterns[mate];
        writer.set_read(mate, reads[2 * i + mate], patterns[0], patterns[1]);
      }
      finish(slots[i], writer);
    }
  }

  SearchCounts counts() const override {
    SearchCounts counts;
    for (const int mate : {0, 1}) {
      counts.merge(batch_[mate].counts());
      counts.merge(alone_[mate].counts());
    }
    return counts;
  }

 private:
  struct Slot {
    MatePair pair;
    std::array<std::size_t, 2> places{};  // in the batches
    std::array<Known, 2> known;
    Tally<PairHit> tally{1024};  // of step 1
    int scanned = -1;            // the first mate's strata that step 1 went through
    bool settled = false;
  };

  Goal best_stratum_goal() const { return {k_, true, kBestStratumLimit, true}; }

  void enter(Searcher& searcher, const MatePair& pair, int mate) const {
    searcher.add_read(pair.bases[mate], strands_[mate], pair.seeds[mate]);
  }

  void start(Slot& slot, std::span<const Read> mates) {
    for (const int mate : {0, 1}) {
      slot.pair.bases[mate] = options_.trimming.apply(mates[mate].bases);
      slot.pair.seeds[mate] = seed_of(mates[mate]);
      slot.pair.patterns[mate][0].assign_read(slot.pair.bases[mate]);
      slot.pair.patterns[mate][1].assign_reverse_complement(slot.pair.patterns[mate][0]);
    }
    slot.places[0] = batch_[0].size();
    enter(batch_[0], slot.pair, 0);
  }

  // A window costs about as much to scan as a hit does to find and sort.
  bool worth_scanning(const Known& known, const Known& other) const {
    return known.whole && known.hits.size() * window_cost_ <= std::max(kFewWindows, other.at_least);
  }

  void scan_from_first(Slot& slot) {
    slot.known = {known_from(batch_[0].answer(slot.places[0]), batch_goal_, 0), Known()};
    const Known& first = slot.known[0];
    const bool few = worth_scanning(first, slot.known[1]);
    slot.scanned = few ? first.covered : first.floor - 1;
    slot.tally.reset(pair_goal_);
    // In a large repeat, some of the best hits may already give all the best pairs that are needed.
    if (few || (batch_goal_.best_stratum_only && pair_goal_.limit < kFewWindows)) {
      matcher_.set_pair(slot.pair);
      matcher_.scan(0, first.hits, kFewWindows / window_cost_, slot.tally);
    }
    slot.settled = !slot.tally.empty() && first_step_suffices(slot);
    if (slot.settled) return;
    slot.places[1] = batch_[1].size();
    enter(batch_[1], slot.pair, 1);
  }

  // A pair that was missed has a first mate past the scanned strata.
  static bool first_step_suffices(const Slot& slot) {
    return slot.tally.holds_all() && slot.tally.most() <= slot.scanned + slot.known[1].floor;
  }

  void finish(Slot& slot, RecordWriter& writer) {
    if (!slot.settled) slot.known[1] = known_from(batch_[1].answer(slot.places[1]), batch_goal_, 0);
    Tally<PairHit>* tally = &slot.tally;
    if (!slot.known[1].has_none() && !first_step_suffices(slot)) {
      tally = &tally_;
      find_all(slot);
    }
    if (tally->empty()) return writer.write_unpaired({best_alone(slot, 0), best_alone(slot, 1)});
    tally->write(
        options_.reporting, slot.pair.seed(), [&](Tally<PairHit>&) { match(); }, writer);
  }

  // Steps 2 and 3. Leaves the pairs in tally_, and match() able to find them again.
  void find_all(const Slot& slot) {
    matcher_.set_pair(slot.pair);
    known_ = slot.known;
    Goal goal = pair_goal_;
    const auto tighten = [&goal](const Tally<PairHit>& tally) {
      if (goal.best_stratum_only && !tally.empty()) goal.mismatches = tally.best();
    };
    tighten(slot.tally);
    if (try_to_match(goal)) return;
    tighten(tally_);
    for (const std::uint64_t limit : {kFirstLimit, 16 * kFirstLimit, Task::kNoLimit}) {
      for (const int mate : {0, 1}) {
        if (known_[mate].covered == kEveryStratum || known_[mate].at_least >= limit) continue;
        const int most = std::min(k_, goal.mismatches - known_[1 - mate].floor);
        const Goal wider{most, false, limit, false};
        known_[mate] = known_from(search_alone(slot.pair, mate, wider), wider, known_[mate].floor);
        searched_to_[mate] = most;
        if (try_to_match(goal)) return;
      }
    }
    tally_.reset(goal);
    scanned_mate_.reset();
    match();
  }

  // Whether what is known gives, at a fair cost, every pair that is needed.
  bool try_to_match(const Goal& goal) {
    const std::array<int, 2> reach = {known_[0].covered + known_[1].floor,
                                      known_[1].covered + known_[0].floor};
    tally_.reset(goal);
    scanned_mate_.reset();
    const bool joinable = known_[0].whole && known_[1].whole;
    int found_up_to = std::min(reach[0], reach[1]);
    for (const int mate : {0, 1}) {
      if (!worth_scanning(known_[mate], known_[1 - mate]) || reach[mate] <= found_up_to) continue;
      scanned_mate_ = mate;
      found_up_to = reach[mate];
    }
    if (!joinable && !scanned_mate_) return false;
    match();
    return tally_.most() <= found_up_to;
  }

  void match() {
    if (scanned_mate_) {
      const std::span<const Hit> hits = known_[*scanned_mate_].hits;
      return matcher_.scan(*scanned_mate_, hits, hits.size(), tally_);
    }
    for_each_block(
        0, [&] { for_each_block(1, [&] { matcher_.join(blocks_[0], blocks_[1], tally_); }); });
  }

  // Calls use() with each part of the mate's hits, sorted, in its block.
  template <class Use>
  void for_each_block(int mate, Use use) {
    std::vector<Hit>& block = blocks_[mate];
    const auto use_block = [&] {
      PairMatcher::sort_for_join(block);
      use();
      block.clear();
    };
    block.assign(known_[mate].hits.begin(), known_[mate].hits.end());
    const int most = std::min(searched_to_[mate], tally_.most() - known_[1 - mate].floor);
    if (!known_[mate].whole && most >= 0) {
      alone_[mate].stream(0, 0, most, [&](std::span<const Hit> hits) {
        block.insert(block.end(), hits.begin(), hits.end());
        if (block.size() >= kBlockHits) use_block();
      });
    }
    use_block();
  }

  Answer search_alone(const MatePair& pair, int mate, const Goal& goal) {
    alone_[mate].clear();
    enter(alone_[mate], pair, mate);
    alone_[mate].search(goal);
    return alone_[mate].answer(0);
  }

  std::optional<LoneHit> best_alone(const Slot& slot, int mate) {
    const std::span<const Hit> hits = slot.known[mate].whole || batch_goal_.best_stratum_only
                                          ? slot.known[mate].hits
                                          : search_alone(slot.pair, mate, best_stratum_goal()).hits;
    if (hits.empty()) return std::nullopt;
    const Choice choice = Reporting().choose(hits, scramble(slot.pair.seeds[mate]));
    return LoneHit{hits[choice.primary], choice.tied};
  }

  const AlignOptions& options_;
  const int k_;
  const std::array<Strands, 2> strands_;
  const Goal pair_goal_;
  const Goal batch_goal_;
  const std::uint64_t window_cost_;  // 1 for the default range of inserts
  std::array<Searcher, 2> batch_;    // by mate, as are the other arrays of two
  std::array<Searcher, 2> alone_;
  PairMatcher matcher_;
  std::array<Slot, Searcher::kBatch> slots_;

  // Of the pair in steps 2 and 3.
  Tally<PairHit> tally_;
  std::array<Known, 2> known_;
  std::array<int, 2> searched_to_{};
  std::optional<int> scanned_mate_;  // none for a join
  std::array<std::vector<Hit>, 2> blocks_;
};

}  // namespace

std::unique_ptr<Aligner> make_pair_aligner(const AlignRun& run) {
  return std::make_unique<PairAligner>(run);
}

}  // namespace kerrata
