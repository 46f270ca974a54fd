#include "stages/query/suffix_array/array_model.hpp"

#include <algorithm>
#include <cmath>

#include "stages/costs.hpp"

namespace kerrata {

static double read_cost(double bytes) {
  return costs::kRandomRead[(bytes >= 1e6) + (bytes >= 3e7) + (bytes >= 1e9)];
}

SuffixArrayModel::SuffixArrayModel(const SuffixArrayView& array, unsigned context_bits)
    : text(array.text()),
      sampling(array.sampling()),
      entries(array.size()),
      directory_letters(array.codes().letters()),
      context_letters(context_bits / 2 / array.text().bits()),
      lookup(costs::kArrayLookup + read_cost(4.0 * array.codes().span(0))),
      visit(costs::kArrayVisit + read_cost(4 * entries)),
      candidate(costs::kArrayCandidate +
                read_cost(static_cast<double>(text.size()) * text.bits() / 8)) {
  for (std::uint64_t code = 0; code < array.codes().base(); ++code) {
    const double count = array.bucket(code << (64 - array.text().bits()), 1).size();
    // A letter may stand between the sampled positions alone.
    if (count > 0 || sampling > 1) letters.push_back(code);
    if (count > 0) agreement += count / entries * count / entries;
  }
  within[0].fill(1);
  for (std::size_t count = 1; count < within.size(); ++count) {
    const auto& shorter = within[count - 1];
    within[count][0] = agreement * shorter[0];
    for (int errors = 1; errors <= kMaxMismatches; ++errors)
      within[count][errors] = agreement * shorter[errors] + (1 - agreement) * shorter[errors - 1];
  }
}

PieceCosts::PieceCosts(const SuffixArrayModel& model, const Pattern& pattern, int most,
                       std::uint32_t begin)
    : model_(model), pattern_size_(pattern.size()), most_(most) {
  const double alphabet = model.letters.size();
  auto open = std::ranges::lower_bound(pattern.open_letters(), begin, {}, &OpenLetter::offset);
  first_[0].strings[0] = first_[0].share[0] = 1;
  for (unsigned depth = 0; depth < std::min(kModelledLetters, pattern.size() - begin); ++depth) {
    const bool plain = open == pattern.open_letters().end() || open->offset != begin + depth;
    const auto matches = [&](unsigned code) { return open->matches(code); };
    const double matching = plain ? 1 : std::ranges::count_if(model.letters, matches);
    const double agreement = plain ? model.agreement : matching / std::max(1.0, alphabet);
    open += !plain;

    const Variants& shorter = first_[depth];
    Variants& longer = first_[depth + 1];
    longer.plain_letters = shorter.plain_letters + plain;
    for (int errors = 0; errors <= std::min(most, kMostBudget); ++errors) {
      longer.strings[errors] = shorter.strings[errors] * matching;
      longer.share[errors] = shorter.share[errors] * agreement;
      if (errors == 0) continue;
      longer.strings[errors] += shorter.strings[errors - 1] * std::max(0.0, alphabet - matching);
      longer.share[errors] += shorter.share[errors - 1] * (1 - agreement);
    }
  }
}

double PieceCosts::cheapest(Piece& piece) const {
  piece.lookup_letters = std::min(piece.end - piece.begin, model_.directory_letters);
  double best = cost(piece, piece.lookup_letters);
  for (unsigned letters = piece.lookup_letters; letters-- > 0;) {
    const double found = cost(piece, letters);
    if (found > 2 * best) break;
    if (found < best) piece.lookup_letters = letters;
    best = std::min(best, found);
  }
  return best;
}

// Each variant of the first `letters` is looked up, and gives a range of suffixes.
double PieceCosts::cost(const Piece& piece, unsigned letters) const {
  double sum = costs::kArrayPiece;
  for (int errors = 0; errors <= std::min(piece.budget, kMostBudget); ++errors) {
    const double strings = first_[letters].strings[errors];
    if (strings == 0) continue;
    const double size = model_.entries * first_[letters].share[errors] / strings;
    sum += strings * (model_.lookup + std::min(1.0, size) * model_.visit +
                      range_cost(piece, letters, errors, size));
  }
  return sum + repeat_cost(piece, letters);
}

// A range is checked entry by entry or, if the rest of the piece must match exactly, searched.
double PieceCosts::range_cost(const Piece& piece, unsigned letters, int errors, double size) const {
  const double checking = size * entry_cost(piece, errors);
  const unsigned rest = std::min(piece.end - piece.begin, kModelledLetters) - letters;
  const bool plain = first_[letters + rest].plain_letters - first_[letters].plain_letters == rest;
  if (errors < piece.budget || size <= 2 || !plain) return checking;
  const double searching = 1.5 * std::log2(size) * (model_.visit + 2 * model_.candidate);
  const double found = size * model_.within[std::min(rest, 16U)][0];
  return std::min(checking, searching + found * model_.candidate);
}

// With the context stage, only entries whose stored letters pass are compared with the text.
double PieceCosts::entry_cost(const Piece& piece, int errors) const {
  if (model_.context_letters == 0) return model_.candidate;
  const std::uint32_t from = piece.begin + model_.directory_letters;
  const auto stored = [&](std::uint32_t letters) {
    return std::min(model_.context_letters, letters);
  };
  const unsigned in_pattern = stored(piece.begin) + stored(std::max(pattern_size_, from) - from);
  const unsigned in_piece = stored(std::max(piece.end, from) - from);
  const double passing = std::min(model_.within[in_pattern][most_ - errors],
                                  model_.within[in_piece][piece.budget - errors]);
  return costs::kContextEntry + passing * (model_.candidate + model_.visit / 2);
}

// A piece with a budget selects by the letters that are looked up, and an exact one by all.
double PieceCosts::repeat_cost(const Piece& piece, unsigned letters) const {
  const unsigned length = piece.end - piece.begin;
  const unsigned modelled = std::min(length, kModelledLetters);
  const double selecting =
      1 + (piece.budget > 0 ? first_[letters].plain_letters
                            : first_[modelled].plain_letters + length - modelled);
  const double repeats = model_.entries * costs::kRepeatShare * (1 + piece.budget) /
                         (selecting * selecting * selecting);
  return repeats * costs::kRepeatWeight * model_.candidate;
}

}  // namespace kerrata
