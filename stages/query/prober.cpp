#include "stages/query/prober.hpp"

#include <cmath>
#include <utility>

#include "stages/costs.hpp"

namespace kerrata {

double Prober::cost(std::uint32_t length, int most, double per_hit) {
  if (length > text_.size()) return costs::kProbe;
  const bool dna = text_.alphabet() == Alphabet::kDna;
  const double letters = dna ? 4 : 16;
  double share = 0;
  double exactly = std::pow(letters, -static_cast<double>(length));
  for (int changes = 0; changes <= most; ++changes) {
    share += exactly;
    exactly *= (letters - 1) * (length - changes) / (changes + 1);
  }
  if (dna) share += costs::kRepeatShare * (most + 1) / std::pow(length, 3.0);
  sample_.assign_pattern(text_.alphabet(), std::vector<std::uint8_t>(length), {});
  sample_.most = most;
  return costs::kProbe + searcher_.cost(sample_) +
         (dna ? 2 : 1) * per_hit * share * static_cast<double>(text_.size());
}

void Prober::add(Task& task, std::span<const Probe> probes, std::uint64_t limit) {
  for (const Probe& probe : probes) {
    Task& piece = pieces_[count_];
    const std::uint32_t after = task.length() - probe.end;
    if (probe.letters.empty()) {
      piece.patterns[0].assign_piece(task.patterns[0], probe.begin, probe.end);
    } else {
      piece.patterns[0].assign_letters(task.patterns[0], probe.letters);
    }
    if (text_.alphabet() == Alphabet::kDna) {
      piece.patterns[1].assign_reverse_complement(piece.patterns[0]);
    }
    piece.strands = task.strands;
    piece.selector.reset({.most = probe.most, .drop_above = limit}, 0);
    waiting_[count_] = {&task, {probe.begin, after}, &probe == &probes.back()};
    if (++count_ == kPieces) run();
  }
}

void Prober::run() {
  const std::size_t count = std::exchange(count_, 0);
  std::array<Task*, kPieces> batch;
  for (std::size_t i = 0; i < count; ++i) batch[i] = &pieces_[i];
  searcher_.search(std::span(batch).first(count));
  for (std::size_t i = 0; i < count; ++i) {
    const Waiting& waiting = waiting_[i];
    waiting.task->examined += pieces_[i].examined;
    waiting.task->used(pieces_[i].structure);
    const auto pass_on = [&](const Verdict& verdict, std::span<const Hit> hits) {
      whole_ &= !verdict.dropped;
      listener_->take(hits, waiting.offsets);
    };
    searcher_.deliver_hits(pieces_[i], std::cref(pass_on));
    if (waiting.last) listener_->finish(*waiting.task, std::exchange(whole_, true));
  }
}

}  // namespace kerrata
