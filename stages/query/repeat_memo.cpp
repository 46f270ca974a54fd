#include "stages/query/repeat_memo.hpp"

#include <map>
#include <optional>
#include <string>

#include "stages/runs/periodicity.hpp"

namespace kerrata {
namespace {

constexpr int kMostChanges = 4;
// With shorter pieces, the pure repeat would cost far more to search than the read.
constexpr std::uint32_t kLeastPiece = 7;
constexpr std::uint64_t kMostPlaces = Selector<Hit>::kHeldInBatch;
constexpr std::size_t kMostRemembered = 1 << 20;  // in words

// The letters that most of a read's positions in each phase have, and how many do not.
struct Unit {
  std::string letters;
  int changes = 0;
};

Unit commonest_unit(const Pattern& read, unsigned period) {
  Unit unit;
  for (unsigned phase = 0; phase < period; ++phase) {
    std::array<int, 4> counts{};
    for (std::uint32_t at = phase; at < read.size(); at += period) ++counts[read.letter(at)];
    const auto* const commonest = std::max_element(counts.begin(), counts.end());
    unit.letters += decode(Alphabet::kDna, commonest - counts.begin());
    unit.changes += std::reduce(counts.begin(), counts.end()) - *commonest;
  }
  return unit;
}

// A quick lower bound on self_mismatches(), from the first word.
int changes_at_start(const Pattern& read, unsigned period) {
  const std::uint64_t word = read.words()[0];
  return std::popcount(differing_letters(word, word << 2 * period, 2) >> 2 * period);
}

std::optional<Unit> unit_of(const Task& task) {
  const Pattern& read = task.patterns[0];
  const int allowed = std::min({kMostChanges, kMaxMismatches - task.most,
                                static_cast<int>(read.size() / kLeastPiece) - task.most - 1});
  if (allowed < 0 || task.most == 0 || read.size() < 32 || read.bits() != 2 ||
      !read.open_letters().empty()) {
    return std::nullopt;
  }
  for (unsigned period = 1; period <= kMaxPeriod; ++period) {
    if (changes_at_start(read, period) > 2 * allowed) continue;
    if (read.self_mismatches(period, 2 * allowed) > 2 * allowed) continue;
    if (Unit unit = commonest_unit(read, period); unit.changes <= allowed) return unit;
  }
  return std::nullopt;
}

class RepeatMemo final : public Method {
 public:
  RepeatMemo(std::unique_ptr<Method> method, Verifier& verifier)
      : method_(std::move(method)), verifier_(verifier) {}

  double cost(const Task& task) override { return method_->cost(task); }

  void search(std::span<Task* const> tasks, std::vector<Task*>& declined) override {
    others_.clear();
    for (Task* task : tasks) {
      const std::optional<Unit> unit = unit_of(*task);
      if (!unit || !offer(*task, places_near(*task, *unit))) others_.push_back(task);
    }
    method_->search(others_, declined);
  }

 private:
  using Places = std::optional<std::vector<Hit>>;  // none if they are too many

  bool offer(Task& task, const Places& places) {
    if (!places) return false;
    task.used(Structure::kSuffixArray);
    verifier_.listen_to(kEachPlaceOnce);
    verifier_.add_range(task, places->size(), [this, &task, &places](auto begin, auto end) {
      task.examined += end - begin;
      for (const Hit place : std::span(*places).subspan(begin, end - begin)) {
        verifier_.add({&task, place.position(), place.reverse()});
      }
    });
    verifier_.close(task);
    verifier_.verify();
    return true;
  }

  const Places& places_near(const Task& task, const Unit& unit) {
    const Key key{unit.letters, task.length(), task.most + unit.changes, task.strands};
    if (const auto found = memo_.find(key); found != memo_.end()) return found->second;
    if (remembered_ > kMostRemembered) {
      memo_.clear();
      remembered_ = 0;
    }
    const Places& places = memo_[key] = find(key);
    remembered_ += 16 + (places ? places->size() : 0);
    return places;
  }

  struct Key {
    std::string unit;
    std::uint32_t length;
    int most;
    Strands strands;

    auto operator<=>(const Key&) const = default;  // NOLINT(modernize-use-nullptr)
  };

  Places find(const Key& key) {
    std::string repeat;
    while (repeat.size() < key.length) repeat += key.unit;
    pure_.assign_read(std::string_view(repeat).substr(0, key.length), key.strands);
    pure_.selector.reset({.most = key.most, .drop_above = kMostPlaces}, 0);
    pure_.most = key.most;
    pure_.lotteries = 0;
    std::vector<Task*> declined;
    method_->search(std::array{&pure_}, declined);
    if (pure_.selector.verdict().dropped) return std::nullopt;
    std::vector<Hit> places;
    for (const auto& hit : pure_.selector.held()) places.push_back(hit.item);
    return places;
  }

  std::unique_ptr<Method> method_;
  Verifier& verifier_;
  std::vector<Task*> others_;
  Task pure_;
  std::map<Key, Places> memo_;
  std::size_t remembered_ = 0;
};

}  // namespace

std::unique_ptr<Method> with_repeat_memo(std::unique_ptr<Method> method, Verifier& verifier) {
  return std::make_unique<RepeatMemo>(std::move(method), verifier);
}

}  // namespace kerrata
