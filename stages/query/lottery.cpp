#include "stages/query/lottery.hpp"

#include <algorithm>
#include <utility>

namespace kerrata {

void Lottery::clear() {
  visits_.clear();
  starts_.resize(1);
  drawn_.clear();
  drawing_ = false;
  now_ = 0;
}

void Lottery::enter(std::uint64_t entries, RangeVisit visit) {
  visits_.push_back(std::move(visit));
  starts_.push_back(starts_.back() + entries);
}

void Lottery::hold(Task& task, const std::function<void()>& verify) {
  verify();
  if (!task.selector.split_if_crowded(starts_.back()) && !draw(task, verify)) {
    drawing_ = false;
    for (std::size_t i = 0; i < visits_.size(); ++i) {
      sweep(task, starts_[i + 1] - starts_[i], visits_[i]);
    }
    verify();
  }
  clear();
}

// Entries come up at random, each about once in a unit of time, and the first time is its lot.
// Returns whether that was enough. A draw costs several times what a swept entry does, so only a
// small share is drawn in hope, and a larger one if the hits so far show that it will do.
bool Lottery::draw(Task& task, const std::function<void()>& verify) {
  constexpr double kShareWorthDrawing = 1.0 / 4;
  const std::uint64_t entries = starts_.back();
  const std::uint64_t trials = std::min<std::uint64_t>(entries / 4, 16) + entries / 64;
  const std::uint64_t seed = random_bits(~task.selector.seed(), task.lotteries++);
  const double worth_drawing = kShareWorthDrawing * static_cast<double>(entries);
  drawing_ = true;
  for (std::uint64_t draws = 0; now_ < task.selector.bar(); verify()) {
    const double bar = task.selector.bar();
    const std::uint64_t needed = task.selector.still_needed();
    const double draws_a_hit = (draws + 1.0) / (drawn_.size() + 1.0);
    const bool hopeful =
        static_cast<double>(needed) * (draws < trials ? 1 : draws_a_hit) + draws < worth_drawing &&
        (draws < trials || !drawn_.empty());
    if (!hopeful && bar - now_ > kShareWorthDrawing) return false;
    const std::uint64_t end = draws + std::max(std::min(needed, trials), draws / 2) + 2;
    for (; draws < end; ++draws) {
      now_ += fresh_lot(random_bits(seed, 2 * draws)) / static_cast<double>(entries);
      if (now_ >= bar) break;
      const std::uint64_t entry = random_bits(seed, 2 * draws + 1) % entries;
      const auto start = std::upper_bound(starts_.begin(), starts_.end(), entry) - 1;
      visits_[start - starts_.begin()](entry - *start, entry - *start + 1);
    }
  }
  return true;
}

bool Lottery::note(Hit hit) {
  const auto place = std::lower_bound(drawn_.begin(), drawn_.end(), hit);
  if (place != drawn_.end() && *place == hit) return false;
  if (drawing_) drawn_.insert(place, hit);
  return true;
}

}  // namespace kerrata
