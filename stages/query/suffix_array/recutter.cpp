#include "stages/query/suffix_array/recutter.hpp"

#include <algorithm>
#include <limits>

#include "stages/costs.hpp"

namespace kerrata {

// The points of its phase that leave a piece the directory's letters.
unsigned Recutter::count_points(const Pattern& pattern, const Scheme& scheme) const {
  const std::uint32_t end = scheme.pieces[0].begin + array_.codes().letters();
  return end > pattern.size() ? 0 : (pattern.size() - end) / array_.sampling() + 1;
}

bool Recutter::can_move(const Pattern& pattern, const Scheme& scheme) const {
  const unsigned points = count_points(pattern, scheme);
  const unsigned cuts = scheme.pieces.size() - 1;
  return cuts > 0 && scheme.pieces.back().earlier == static_cast<int>(cuts) &&
         scheme.pieces.back().budget == 0 && pattern.open_letters().empty() &&
         points > cuts * least_steps() + 1 && points <= kMostPoints;
}

void Recutter::weigh(const Pattern& pattern, unsigned phase, unsigned points) {
  std::array<std::uint64_t, kMostPoints> codes;
  for (unsigned i = 0; i < points; ++i) {
    codes[i] =
        array_.codes().code(pattern.word(phase + i * array_.sampling()), array_.codes().letters());
    array_.prefetch_code(codes[i]);
  }
  for (unsigned i = 0; i < points; ++i) {
    const auto size =
        static_cast<std::int64_t>(array_.first_rank(codes[i] + 1) - array_.first_rank(codes[i]));
    sizes_[i] = static_cast<float>(std::max<std::int64_t>(size, 0));
  }
}

// Dynamic programming from the right. A piece has about as many candidates as its rarest string,
// and fewer for each further letter; and its first string's range must be scanned or searched.
void Recutter::choose(unsigned pieces, unsigned points) {
  const unsigned least = least_steps();
  const unsigned slack = points - 1 - (pieces - 1) * least;  // in steps, over all pieces
  float kept_a_step = 1;
  for (unsigned i = 0; i < array_.sampling(); ++i) kept_a_step *= float{costs::kCopiesKeptALetter};
  best_.resize(std::size_t{pieces} * kMostPoints);
  for (unsigned piece = pieces; piece-- > 0;) {
    const unsigned last = piece * least + slack;
    for (unsigned from = piece * least; from <= (piece == 0 ? 0 : last); ++from) {
      const float visiting = sizes_[from] * float{costs::kCandidatesAnEntry};
      Choice best{std::numeric_limits<float>::infinity(), 0};
      float rarest = sizes_[from];
      float kept = 1;
      for (unsigned inside = from; inside <= last; ++inside, kept *= kept_a_step) {
        rarest = std::min(rarest, sizes_[inside]);
        const float own = (rarest + visiting) * kept;
        const float rest =
            piece + 1 < pieces ? best_[(piece + 1) * kMostPoints + inside + least].cost : 0;
        if (own + rest < best.cost) best = {own + rest, inside + least};
      }
      best_[piece * kMostPoints + from] = best;
    }
  }
}

const Scheme& Recutter::recut(const Pattern& pattern, const Scheme& scheme) {
  const unsigned phase = scheme.pieces[0].begin;
  const unsigned points = count_points(pattern, scheme);
  weigh(pattern, phase, points);
  choose(scheme.pieces.size(), points);
  if (used_ == schemes_.size()) schemes_.emplace_back();
  Scheme& moved = schemes_[used_++];
  moved.pieces = scheme.pieces;
  moved.tests.clear();
  unsigned point = 0;
  for (std::size_t i = 0; i < moved.pieces.size(); ++i) {
    Piece& piece = moved.pieces[i];
    piece.begin = phase + point * array_.sampling();
    point = best_[i * kMostPoints + point].next;
    piece.end = i + 1 < moved.pieces.size() ? phase + point * array_.sampling() : pattern.size();
    piece.lookup_letters = array_.codes().letters();
  }
  return moved;
}

}  // namespace kerrata
