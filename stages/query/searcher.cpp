#include "stages/query/searcher.hpp"

#include <algorithm>
#include <vector>

#include "io/limits.hpp"
#include "stages/query/method_choice.hpp"

namespace kerrata {
namespace {

// A pattern is searched in rounds, each for a range of mismatch counts, until its goal is met.
struct Slot : Task {
  std::size_t settled = 0;     // hits from finished rounds
  bool one_at_a_time = false;  // a round of several strata passed the limit
  bool overflowed = false;
};

// The best stratum is usually the first or second, so those get rounds of their own.
int last_stratum_of_round(const Slot& slot, const Goal& goal) {
  if (slot.one_at_a_time) return slot.fewest;
  if (!goal.best_stratum_only) return goal.mismatches;
  return std::min(slot.fewest < 2 ? slot.fewest : 2 * slot.fewest - 1, goal.mismatches);
}

// Sets up the slot's next round, if it needs one.
bool advance(Slot& slot, const Goal& goal) {
  const bool order_matters =
      goal.best_stratum_only || (goal.ranked && goal.limit <= Searcher::kMostHeld);
  if (slot.full() && slot.most > slot.fewest && order_matters) {
    slot.hits.resize(slot.settled);
    slot.one_at_a_time = true;
  } else if (slot.full() || slot.most == goal.mismatches ||
             (goal.best_stratum_only && !slot.hits.empty())) {
    return false;
  } else {
    slot.settled = slot.hits.size();
    slot.fewest = slot.most + 1;
  }
  slot.most = last_stratum_of_round(slot, goal);
  return true;
}

// A stable counting sort.
void sort_by_mismatches(std::vector<Hit>& hits, int most, std::vector<Hit>& spare) {
  std::array<std::uint32_t, kMaxMismatches + 2> starts;
  std::fill_n(starts.begin(), most + 2, 0);
  for (const Hit hit : hits) ++starts[hit.mismatches() + 1];
  for (int stratum = 0; stratum < most; ++stratum) starts[stratum + 1] += starts[stratum];
  spare.assign(hits.begin(), hits.end());
  for (const Hit hit : spare) hits[starts[hit.mismatches()]++] = hit;
}

}  // namespace

struct Searcher::State {
  State(const StageSet& stages, const Switches& switches)
      : text(stages["text"]), methods(stages, switches) {}

  Slot& take_slot(Strands strands, std::uint64_t seed) {
    Slot& slot = slots.at(size++);
    slot.strands = strands;
    slot.seed = seed;
    return slot;
  }

  bool may_have_hits(const Slot& slot, int k) const {
    const auto mismatches = static_cast<std::size_t>(k);
    return slot.length() > mismatches && slot.length() <= text.size() &&
           slot.patterns[0].unknown_offsets().size() <= mismatches;
  }

  void start(Slot& slot, const Goal& goal) {
    slot.hits.clear();
    slot.examined = slot.settled = 0;
    slot.structure = Structure::kNone;
    slot.one_at_a_time = false;
    slot.limit = std::min<std::uint64_t>(goal.limit, kMostHeld + 1);
    slot.fewest = static_cast<int>(slot.patterns[0].unknown_offsets().size());
    slot.most = last_stratum_of_round(slot, goal);
    if (may_have_hits(slot, goal.mismatches)) active.push_back(&slot);
  }

  void finish(Slot& slot, const Goal& goal) {
    counts.add(slot.structure, slot.examined);
    std::vector<Hit>& hits = slot.hits;
    slot.overflowed = hits.size() > kMostHeld;
    if (slot.overflowed) hits.clear();
    if (hits.size() < 2) return;
    sort_by_mismatches(hits, slot.most, spare);
    while (goal.best_stratum_only && hits.back().mismatches() > hits[0].mismatches()) {
      hits.pop_back();
    }
  }

  TextView text;
  MethodChoice methods;
  std::array<Slot, kBatch> slots;
  std::size_t size = 0;
  std::vector<Task*> active;
  std::vector<Hit> spare;
  Task streamed;
  SearchCounts counts;
};

Searcher::Searcher(const StageSet& stages, const Switches& switches)
    : state_(std::make_unique<State>(stages, switches)) {}
Searcher::Searcher(Searcher&&) noexcept = default;
Searcher::~Searcher() = default;

void Searcher::clear() { state_->size = 0; }
std::size_t Searcher::size() const { return state_->size; }

void Searcher::add_read(std::string_view bases, Strands strands, std::uint64_t seed) {
  Slot& slot = state_->take_slot(strands, seed);
  slot.patterns[0].assign_read(bases);
  slot.patterns[1].assign_reverse_complement(slot.patterns[0]);
}

void Searcher::add_pattern(const Pattern& pattern, Strands strands) {
  const bool dna = state_->text.alphabet() == Alphabet::kDna;
  Slot& slot = state_->take_slot(dna ? strands : Strands::kForward, 0);
  slot.patterns[0] = pattern;
  if (dna) slot.patterns[1].assign_reverse_complement(pattern);
}

void Searcher::search(const Goal& goal) {
  State& state = *state_;
  const std::span<Slot> slots(state.slots.data(), state.size);
  for (Slot& slot : slots) state.start(slot, goal);
  while (!state.active.empty()) {
    state.methods.search(state.active);
    std::erase_if(state.active,
                  [&](Task* task) { return !advance(*static_cast<Slot*>(task), goal); });
  }
  for (Slot& slot : slots) state.finish(slot, goal);
}

Answer Searcher::answer(std::size_t slot) const {
  return {state_->slots[slot].hits, state_->slots[slot].overflowed};
}

const Pattern& Searcher::pattern(std::size_t slot, bool reverse) const {
  return state_->slots[slot].patterns[reverse];
}

void Searcher::stream(std::size_t slot, int fewest, int most, const HitConsumer& consumer) {
  const Slot& source = state_->slots[slot];
  if (!state_->may_have_hits(source, most)) return;
  Task* task = &state_->streamed;
  task->patterns = source.patterns;
  task->strands = source.strands;
  task->fewest = fewest;
  task->most = most;
  task->consumer = &consumer;
  task->hits.clear();
  state_->methods.search({&task, 1});
  if (!task->hits.empty()) consumer(task->hits);
}

const SearchCounts& Searcher::counts() const { return state_->counts; }

}  // namespace kerrata
