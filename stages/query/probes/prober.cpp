#include "stages/query/probes/prober.hpp"

#include <utility>

namespace kerrata {

Prober::Prober(const StageSet& stages, const Switches& switches, ProbeRules rules)
    : dna_(TextView(stages["text"]).alphabet() == Alphabet::kDna) {
  if (!stages.shards().empty()) return;
  planner_.emplace(stages, switches, rules, searcher_.emplace(stages, switches));
  pieces_.resize(kPieces);
  for (Task& piece : pieces_) piece.selector.hold(switches.held_hits);
}

void Prober::listen(ProbeListener& listener) {
  listener_ = &listener;
  waiting_.clear();
  whole_ = true;
}

void Prober::read_leads(Task& task, Need need) {
  if (task.leads->meet(need)) {
    task.for_each_lead(0, task.leads->count, [&](Diagonal lead) {
      listener_->take(task, {&lead, 1});
    });
  }
  listener_->finish(task, true);
}

bool Prober::add(Task& task, Need need, std::uint64_t limit) {
  if (!planner_) {
    read_leads(task, need);
    return true;
  }
  const std::span<const Probe> probes = planner_->probes_for(task, need);
  for (const Probe& probe : probes) {
    add_probe(task, probe, limit);
    waiting_.back().last = &probe == &probes.back();
    if (waiting_.size() == kPieces) run();
  }
  return !probes.empty();
}

void Prober::add_probe(Task& task, const Probe& probe, std::uint64_t limit) {
  Task& piece = pieces_[waiting_.size()];
  if (probe.letters.empty()) {
    piece.patterns[0].assign_piece(task.patterns[0], probe.begin, probe.end);
  } else {
    piece.patterns[0].assign_letters(task.patterns[0], probe.letters);
  }
  if (dna_) piece.patterns[1].assign_reverse_complement(piece.patterns[0]);
  piece.strands = task.strands;
  piece.selector.reset({.most = probe.most, .drop_above = limit}, 0);
  waiting_.push_back({&task, {probe.begin, task.length() - probe.end}, false});
}

void Prober::pass_on(const Waiting& waiting, std::span<const Hit> hits) {
  std::array<Diagonal, 64> diagonals;
  while (!hits.empty()) {
    const std::size_t count = std::min(hits.size(), diagonals.size());
    for (std::size_t i = 0; i < count; ++i) {
      const bool reverse = hits[i].reverse();
      diagonals[i] = {static_cast<std::int64_t>(hits[i].position()) - waiting.offsets[reverse],
                      reverse};
    }
    listener_->take(*waiting.task, std::span(diagonals).first(count));
    hits = hits.subspan(count);
  }
}

void Prober::run() {
  if (waiting_.empty()) return;
  std::array<Task*, kPieces> batch;
  for (std::size_t i = 0; i < waiting_.size(); ++i) batch[i] = &pieces_[i];
  searcher_->search(std::span(batch).first(waiting_.size()));
  for (std::size_t i = 0; i < waiting_.size(); ++i) {
    const Waiting& waiting = waiting_[i];
    waiting.task->examined += pieces_[i].examined;
    waiting.task->used(pieces_[i].structure);
    const auto take = [&](const Verdict& verdict, std::span<const Hit> hits) {
      whole_ &= !verdict.dropped;
      pass_on(waiting, hits);
    };
    searcher_->deliver_hits(pieces_[i], std::cref(take));
    if (waiting.last) listener_->finish(*waiting.task, std::exchange(whole_, true));
  }
  waiting_.clear();
}

}  // namespace kerrata
