#include "stages/query/suffix_array/suffix_array_method.hpp"

#include <algorithm>

#include "stages/query/suffix_array/range_refiner.hpp"
#include "stages/query/suffix_array/range_sieve.hpp"
#include "stages/query/suffix_array/recutter.hpp"
#include "stages/query/suffix_array/scheme_chooser.hpp"
#include "stages/query/text_scan.hpp"

namespace kerrata {
namespace {

// Lookups go through the phases together once there are this many, between tasks.
constexpr std::size_t kEnoughLookups = 512;
// A task's lookups are cut into rounds of this many, whatever else is in the batch.
constexpr std::size_t kMostLookups = 1 << 15;

bool has_strand(const TextView& text, bool reverse) {
  return !reverse || text.alphabet() == Alphabet::kDna;
}

class SuffixArrayMethod : public Method {
 public:
  SuffixArrayMethod(const StageSet& stages, const Switches& switches, Verifier& verifier)
      : array_(stages),
        verifier_(verifier),
        scan_(array_.text(), verifier),
        sieve_(stages, switches, verifier),
        model_(array_, sieve_.context_bits()),
        chooser_(model_, switches),
        refiner_(array_, sieve_.context(), switches.search_worth),
        recutter_(array_),
        worth_recutting_(switches.pieces == 0 ? switches.search_worth : UINT64_MAX) {}

  double cost(const Task& task) override {
    chooser_.trim();
    double sum = 0;
    for (const bool reverse : {false, true}) {
      // The cost of a plain task may be remembered, so it counts both strands of any in dna.
      const bool plain = task.patterns[0].open_letters().empty();
      if (plain ? !has_strand(array_.text(), reverse) : !task.wants(reverse)) continue;
      sum += chooser_.choose(task.patterns[reverse && !plain], task.most).cost;
    }
    return sum;
  }

  void search(std::span<Task* const> tasks, std::vector<Task*>&) override {
    chooser_.trim();
    verifier_.listen_to(sieve_);
    searches_.clear();  // an exception may have left some
    ranges_.clear();
    scans_.clear();
    recutter_.forget();
    for (Task* task : tasks) {
      task->used(Structure::kSuffixArray);
      start(*task);
      if (std::max(ranges_.size(), searches_.size()) >= kEnoughLookups) {
        finish_lookups();
        searches_.clear();
        recutter_.forget();
      }
    }
    finish_lookups();
    scan_.search(scans_);
  }

 private:
  void start(Task& task) {
    std::array<const Schemes*, 2> schemes{};
    for (const bool reverse : {false, true}) {
      if (!task.wants(reverse)) continue;
      const bool same = schemes[0] != nullptr && task.patterns[0].open_letters().empty();
      schemes[reverse] = same ? schemes[0] : &chooser_.choose(task.patterns[reverse], task.most);
      if (schemes[reverse]->phases.empty()) return scans_.push_back(&task);
    }
    task_lookups_ = 0;
    for (const bool reverse : {false, true}) {
      if (schemes[reverse] == nullptr) continue;
      for (const Scheme& scheme : schemes[reverse]->phases) {
        for (std::uint32_t piece = 0; piece < scheme.pieces.size(); ++piece) {
          const PieceSearch search{&task, &scheme, piece, reverse};
          searches_.emplace_back() = search;
          look_up(search);
        }
      }
    }
    task.examined += task_lookups_;
  }

  [[gnu::always_inline]] void look_up(const PieceSearch search) {
    const Piece& piece = search.piece();
    const std::uint64_t word = search.pattern().word(piece.begin);
    const auto open = search.pattern().open_letters();
    const std::uint64_t code = array_.codes().code(word, piece.lookup_letters);
    if (piece.budget == 0 && open.empty()) return queue(piece.lookup_letters, code, 0);
    const Lookup lookup{*search.task, word, piece.begin, piece.lookup_letters, piece.budget};
    const auto from = [&](std::uint32_t offset) {
      return std::partition_point(open.begin(), open.end(),
                                  [&](OpenLetter letter) { return letter.offset < offset; });
    };
    vary(lookup, 0, code, 0, {from(piece.begin), from(piece.begin + piece.lookup_letters)});
  }

  struct Lookup {
    const Task& task;
    std::uint64_t word;
    std::uint32_t begin;
    unsigned letters;
    int budget;
  };

  // Queues every string within the budget that has the first `depth` letters of `code`. The rest of
  // `code` is the pattern's, in which the `open` letters are 0.
  void vary(const Lookup& lookup, unsigned depth, std::uint64_t code, int errors,
            std::span<const OpenLetter> open) {
    const unsigned bits = array_.text().bits();
    if (lookup.task.finished()) return;
    for (; depth < lookup.letters && (errors < lookup.budget || !open.empty()); ++depth) {
      const std::uint64_t unit = array_.codes().span(depth + 1);
      if (!open.empty() && open[0].offset == lookup.begin + depth) {
        for (const unsigned letter : model_.letters) {
          const int total = errors + !open[0].matches(letter);
          if (total <= lookup.budget)
            vary(lookup, depth + 1, code + letter * unit, total, open.subspan(1));
        }
        return;
      }
      if (errors == lookup.budget) continue;
      const unsigned own = lookup.word << depth * bits >> (64 - bits);
      for (const unsigned letter : model_.letters) {
        if (letter == own) continue;
        const std::uint64_t changed = code - own * unit + letter * unit;
        if (errors + 1 == lookup.budget && open.empty()) {
          queue(lookup.letters, changed, errors + 1);
        } else {
          vary(lookup, depth + 1, changed, errors + 1, open);
        }
      }
    }
    queue(lookup.letters, code, errors);
  }

  // Until finish_lookups(), a range holds codes in place of ranks.
  void queue(unsigned letters, std::uint64_t code, int errors) {
    PieceRange& range = ranges_.emplace_back();
    range.ranks = {code, code + array_.codes().span(letters)};
    range.search = searches_.size() - 1;
    range.lookup_errors = range.errors = errors;
    range.depth = letters;
    if (++task_lookups_ % kMostLookups == 0) finish_lookups();
  }

  void finish_lookups() {
    read_directory();
    recut_crowded();
    std::size_t kept = 0;
    for (const PieceRange& range : ranges_) {
      if (range.ranks.begin > range.ranks.end || range.ranks.end > array_.size()) {
        throw Error("the index is damaged: suffix_array.directory holds an impossible range");
      }
      const bool empty = range.ranks.size() == 0;
      ranges_[kept] = range;
      kept += !empty;
    }
    ranges_.resize(kept);
    refiner_.refine(searches_, ranges_);
    sieve_.offer(searches_, ranges_);
    ranges_.clear();
  }

  void read_directory() {
    constexpr std::size_t kAhead = 16;
    const std::size_t count = ranges_.size();
    const auto prefetch = [&](const PieceRange& range) {
      array_.prefetch_code(range.ranks.begin);
      array_.prefetch_code(range.ranks.end + 2);  // a packed value may end in the next line
    };
    for (std::size_t i = 0; i < std::min(kAhead, count); ++i) prefetch(ranges_[i]);
    for (std::size_t i = 0; i < count; ++i) {
      if (i + kAhead < count) prefetch(ranges_[i + kAhead]);
      RankRange& ranks = ranges_[i].ranks;
      ranks = {array_.first_rank(ranks.begin), array_.first_rank(ranks.end)};
    }
  }

  // A scheme of exact pieces has a range for each, side by side, so another can take its place.
  void recut_crowded() {
    for (std::size_t i = 0; i < ranges_.size(); ++i) {
      if (ranges_[i].ranks.size() <= worth_recutting_) continue;
      const PieceSearch crowded = searches_[ranges_[i].search];
      const std::size_t pieces = crowded.scheme->pieces.size();
      const std::size_t first = i - crowded.piece_number;
      if (i < crowded.piece_number || first + pieces > ranges_.size() ||
          !recutter_.can_move(crowded.pattern(), *crowded.scheme)) {
        continue;
      }
      const Scheme& scheme = recutter_.recut(crowded.pattern(), *crowded.scheme);
      for (PieceRange& range : std::span(ranges_).subspan(first, pieces)) {
        PieceSearch& search = searches_[range.search];
        search.scheme = &scheme;
        range.depth = search.piece().lookup_letters;
        range.ranks = array_.bucket(search.pattern().word(search.piece().begin), range.depth);
      }
      i = first + pieces - 1;
    }
  }

  SuffixArrayView array_;
  Verifier& verifier_;
  TextScan scan_;
  RangeSieve sieve_;
  SuffixArrayModel model_;
  SchemeChooser chooser_;
  RangeRefiner refiner_;
  Recutter recutter_;
  std::uint64_t worth_recutting_;  // entries of a range
  std::vector<PieceSearch> searches_;
  std::vector<PieceRange> ranges_;
  std::vector<Task*> scans_;
  std::uint64_t task_lookups_ = 0;
};

}  // namespace

std::unique_ptr<Method> make_suffix_array_method(const StageSet& stages, const Switches& switches,
                                                 Verifier& verifier) {
  return std::make_unique<SuffixArrayMethod>(stages, switches, verifier);
}

}  // namespace kerrata
