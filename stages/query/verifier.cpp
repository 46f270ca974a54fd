#include "stages/query/verifier.hpp"

#include <utility>

namespace kerrata {
namespace {

constexpr int kUncounted = kMaxMismatches + 1;
constexpr int kNotOwned = -1;

}  // namespace

void Verifier::listen_to(const CandidateSource& source) {
  source_ = &source;
  offers_ = source.offers();
  task_ = checked_task_ = finders_task_ = nullptr;
  count_ = longest_ = 0;
  lottery_.clear();
  sites_.clear();
}

bool Verifier::is_near(const Candidate& candidate) const {
  const Task& task = *candidate.task;
  return fits(candidate) && task.patterns[candidate.reverse].plain_mismatches(
                                text_, candidate.position, task.most) <= task.most;
}

// A hit that came up by its earliest offer would be likelier, the more offers it has.
void Verifier::hold_lottery(Task& task) {
  if (&task != task_) turn_to(task);
  to_note_ = 0;
  lottery_.hold(task, [this] { verify(); });
}

// Most candidates have too many mismatches, or too few to be theirs to report. All are counted at
// once, with no branch that depends on the text, and only the rest are looked into.
void Verifier::verify() {
  const std::span<const Waiting> all(waiting_.data(), std::exchange(count_, 0));
  const std::uint32_t longest = std::exchange(longest_, task_ != nullptr ? task_->length() : 0);
  if (text_.alphabet() != Alphabet::kDna) {
    for (const Waiting& waiting : all) text_.prefetch(waiting.candidate.position);
    for (const Waiting& waiting : all) check(waiting, kUncounted);
    return;
  }
  std::array<std::uint16_t, kMostWaiting> counts;
  std::array<std::uint16_t, kMostWaiting> passed;
  count_mismatches(text_.words(), std::span(comparisons_).first(all.size()), longest,
                   counts.data());
  std::size_t passes = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    passed[passes] = i;
    passes += counts[i] <= all[i].candidate.task->most;
  }
  if (text_.has_many_contigs()) {
    std::array<std::uint64_t, kMostWaiting> positions;
    for (std::size_t i = 0; i < passes; ++i) positions[i] = all[passed[i]].candidate.position;
    text_.fetch_segments(std::span(positions).first(passes));
  }
  for (const std::uint16_t i : std::span(passed).first(passes)) {
    check(all[i], all[i].candidate.task->length() > kComparedLetters ? kUncounted : counts[i]);
  }
}

// The search for plain mismatches may stop once it has found more than `enough`.
inline int Verifier::find_plain(const Candidate& candidate, int enough, std::uint32_t* offsets) {
  const Task& task = *candidate.task;
  if (finders_[0].may_jump(task.length(), task.most)) {
    if (std::exchange(finders_task_, &task) != &task) {
      for (const int strand : {0, 1}) finders_[strand].reset(task.patterns[strand], task.most);
    }
    return finders_[candidate.reverse].find(candidate.position, offsets);
  }
  if (enough < 0) return 0;
  return task.patterns[candidate.reverse].plain_mismatch_offsets(
      text_, candidate.position, std::min(enough, task.most), offsets);
}

inline bool Verifier::is_repeat(const Waiting& waiting) {
  const Candidate& candidate = waiting.candidate;
  if (std::exchange(checked_task_, candidate.task) != candidate.task) noted_.clear();
  if (waiting.noted) return !noted_.insert(candidate.place());
  return !noted_.empty() && noted_.contains(candidate.place());
}

[[gnu::always_inline]] inline bool Verifier::has_room(const Candidate& candidate) {
  const Flanks* const flanks = candidate.task->flanks;
  const std::uint64_t end = candidate.position + candidate.task->length();
  const Segment segment = intervals_.segment_from(candidate.position);
  return segment.begin <= candidate.position && end <= segment.end &&
         (flanks == nullptr || (flanks->may_begin(candidate.position, candidate.reverse, segment) &&
                                flanks->may_end(end, candidate.reverse, segment)));
}

int Verifier::count_if_owned(const Candidate& candidate, bool sole, int enough) {
  const Pattern& pattern = candidate.task->patterns[candidate.reverse];
  const auto letter = [&](std::uint32_t at) { return text_.letter(candidate.position + at); };
  const int most = candidate.task->selector.most();

  Mismatches mismatches;
  mismatches.all = mismatches.plain = find_plain(candidate, enough, mismatches.offsets.data());
  for (const OpenLetter open : pattern.open_letters()) {
    if (mismatches.all > most) return kNotOwned;
    if (!open.matches(letter(open.offset))) mismatches.offsets[mismatches.all++] = open.offset;
  }
  int count = mismatches.all;
  for (const std::uint32_t at : pattern.unknown_offsets())
    count += letter(at) == pattern.letter(at);
  return count <= most && (sole || source_->owns(candidate, mismatches)) ? count : kNotOwned;
}

// `counted` mismatches are among the plain letters.
[[gnu::always_inline]] inline void Verifier::check(const Waiting& waiting, int counted) {
  const Candidate& candidate = waiting.candidate;
  Task& task = *candidate.task;
  const bool sole = waiting.noted || offers_ == CandidateSource::Offers::kEachPlaceOnce;
  if ((!sole && counted < candidate.fewest) || is_repeat(waiting)) return;
  const bool known = sole && counted != kUncounted && task.patterns[0].is_plain();
  const int count = known ? counted : count_if_owned(candidate, sole, counted - 1);
  if (count > task.selector.most() || count < task.selector.fewest() || !has_room(candidate))
    return;

  if (task.read != nullptr) return check_whole_read(waiting, count);
  const Hit hit(candidate.position, candidate.reverse, count);
  if (lottery_.is_new(hit)) task.selector.add(hit, waiting.lot);
}

void Verifier::check_whole_read(const Waiting& waiting, int stratum) {
  Task& task = *waiting.candidate.task;
  const bool reverse = waiting.candidate.reverse;
  const std::uint64_t position = waiting.candidate.position - (reverse ? task.tail() : 0);
  if (task.tail() > 0 && !text_.in_one_segment(position, task.read->size())) return;
  const bool exact = stratum == 0 && task.tail() == 0;
  const std::optional<std::uint32_t> penalty =
      exact ? 0 : task.read->penalty(text_, position, reverse);
  const Hit hit(position, reverse, stratum);
  if (penalty && lottery_.is_new(hit)) task.selector.add(hit, waiting.lot, *penalty);
}

}  // namespace kerrata
