#include "stages/query/verifier.hpp"

#include <utility>

namespace kerrata {

void Verifier::listen_to(const CandidateSource& source) {
  source_ = &source;
  finders_task_ = nullptr;
  count_ = longest_ = 0;
  lottery_.clear();
  sites_.clear();
}

bool Verifier::is_near(const Candidate& candidate) const {
  const Task& task = *candidate.task;
  return fits(candidate) && task.patterns[candidate.reverse].plain_mismatches(
                                text_, candidate.position, task.most) <= task.most;
}

// Most candidates of a long read have too many mismatches, or too few to be theirs to report. All
// are counted at once, with no branch that depends on the text, and only the rest are looked into.
void Verifier::verify() {
  const std::span<const Waiting> all(waiting_.data(), std::exchange(count_, 0));
  if (std::exchange(longest_, 0) <= 32 || text_.alphabet() != Alphabet::kDna) {
    for (const Waiting& waiting : all) check(waiting, kMaxMismatches);
    return;
  }
  std::array<std::uint16_t, kMostWaiting> counts;
  std::array<std::uint16_t, kMostWaiting> passed;
  count_mismatches(text_.words(), std::span(comparisons_).first(all.size()), counts.data());
  std::size_t passes = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Candidate& candidate = all[i].candidate;
    const bool partial = candidate.task->length() > kComparedLetters;
    passed[passes] = i;
    passes += (counts[i] <= candidate.task->most) & (partial | (counts[i] >= candidate.fewest));
    counts[i] = partial ? kMaxMismatches + 1 : counts[i];
  }
  for (const std::uint16_t i : std::span(passed).first(passes)) check(all[i], counts[i] - 1);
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

inline bool Verifier::has_room(const Candidate& candidate) const {
  const Flanks* const flanks = candidate.task->flanks;
  const std::uint64_t end = candidate.position + candidate.task->length();
  const Segment segment = text_.segment_from(candidate.position);
  return segment.begin <= candidate.position && end <= segment.end &&
         (flanks == nullptr || (flanks->may_begin(candidate.position, candidate.reverse, segment) &&
                                flanks->may_end(end, candidate.reverse, segment)));
}

inline void Verifier::check(const Waiting& waiting, int enough) {
  const Candidate& candidate = waiting.candidate;
  Task& task = *candidate.task;
  const Pattern& pattern = task.patterns[candidate.reverse];
  const auto letter = [&](std::uint32_t at) { return text_.letter(candidate.position + at); };
  const int most = task.selector.most();

  Mismatches mismatches;
  mismatches.all = mismatches.plain = find_plain(candidate, enough, mismatches.offsets.data());
  for (const OpenLetter open : pattern.open_letters()) {
    if (mismatches.all > most) return;
    if (!open.matches(letter(open.offset))) mismatches.offsets[mismatches.all++] = open.offset;
  }
  int count = mismatches.all;
  for (const std::uint32_t at : pattern.unknown_offsets())
    count += letter(at) == pattern.letter(at);
  if (count > most || count < task.selector.fewest() || !source_->owns(candidate, mismatches) ||
      !has_room(candidate)) {
    return;
  }

  if (task.read != nullptr) return check_whole_read(waiting, count);
  const Hit hit(candidate.position, candidate.reverse, count);
  if (lottery_.is_new(hit)) task.selector.add(hit, waiting.lot);
}

void Verifier::check_whole_read(const Waiting& waiting, int stratum) {
  Task& task = *waiting.candidate.task;
  const bool reverse = waiting.candidate.reverse;
  const std::uint64_t position = waiting.candidate.position - (reverse ? task.tail() : 0);
  if (!text_.in_one_segment(position, task.read->size())) return;
  const std::optional<std::uint32_t> penalty = task.read->penalty(text_, position, reverse);
  const Hit hit(position, reverse, stratum);
  if (penalty && lottery_.is_new(hit)) task.selector.add(hit, waiting.lot, *penalty);
}

}  // namespace kerrata
