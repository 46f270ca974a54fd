#include "stages/query/suffix_array/scheme_chooser.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "stages/costs.hpp"

namespace kerrata {
namespace {

constexpr int kMostBudget = 7;             // that the search for a scheme gives a piece
constexpr unsigned kModelledLetters = 32;  // of a piece; more select no better
constexpr double kNever = std::numeric_limits<double>::infinity();

// A prefetched read at random in an array of this size.
double read_cost(double bytes) {
  return bytes < 1e6   ? costs::kReadUnder1MB
         : bytes < 3e7 ? costs::kReadUnder30MB
         : bytes < 1e9 ? costs::kReadUnder1GB
                       : costs::kReadOver1GB;
}

// The costs of the pieces that begin at one offset of a pattern.
class PieceCosts {
 public:
  PieceCosts(const SuffixArrayModel& model, const Pattern& pattern, int most, std::uint32_t begin)
      : model_(model), size_(pattern.size()), most_(most), begin_(begin) {
    const auto open_letters = pattern.open_letters();
    auto open = std::partition_point(open_letters.begin(), open_letters.end(),
                                     [&](OpenLetter letter) { return letter.offset < begin; });
    const double letters = model.letters.size();
    rows_[0].strings[0] = rows_[0].share[0] = 1;
    for (unsigned depth = 0; depth < std::min(kModelledLetters, size_ - begin); ++depth) {
      double matching = 1;
      double agreement = model.agreement;
      const bool is_open = open != open_letters.end() && open->offset == begin + depth;
      if (is_open) {
        matching = std::count_if(model.letters.begin(), model.letters.end(),
                                 [&](unsigned code) { return open->matches(code); });
        agreement = matching / std::max(1.0, letters);
        ++open;
      }
      const Row& last = rows_[depth];
      Row& row = rows_[depth + 1];
      row.plain = last.plain + !is_open;
      for (int errors = 0; errors <= std::min(most, kMostBudget); ++errors) {
        row.strings[errors] = last.strings[errors] * matching;
        row.share[errors] = last.share[errors] * agreement;
        if (errors == 0) continue;
        row.strings[errors] += last.strings[errors - 1] * std::max(0.0, letters - matching);
        row.share[errors] += last.share[errors - 1] * (1 - agreement);
      }
    }
  }

  // Also sets the piece's lookup_letters.
  double cheapest(Piece& piece) const {
    double best = kNever;
    const unsigned longest = std::min(piece.end - begin_, model_.directory_letters);
    for (unsigned letters = longest + 1; letters-- > 0;) {
      const double found = cost(piece, letters);
      if (found > 2 * best) break;
      if (found >= best) continue;
      best = found;
      piece.lookup_letters = letters;
    }
    return best;
  }

 private:
  // For the first letters of the piece, by the number of mismatches in them.
  struct Row {
    std::array<double, kMostBudget + 1> strings{};
    std::array<double, kMostBudget + 1> share{};  // of the text's suffixes
    unsigned plain = 0;
  };

  double entry_cost(const Piece& piece, int errors) const {
    if (model_.context_letters == 0) return model_.candidate;
    const auto seen = [&](std::uint32_t end) {
      const std::uint32_t from = begin_ + model_.directory_letters;
      return std::min(model_.context_letters, std::max(end, from) - from);
    };
    const unsigned both_sides = std::min(model_.context_letters, begin_) + seen(size_);
    const double passing = std::min(model_.within[both_sides][most_ - errors],
                                    model_.within[seen(piece.end)][piece.budget - errors]);
    return costs::kContextEntry + passing * (model_.candidate + model_.visit / 2);
  }

  double cost(const Piece& piece, unsigned letters) const {
    const unsigned length = std::min(piece.end - begin_, kModelledLetters);
    const Row& row = rows_[letters];
    double sum = costs::kArrayPiece;
    for (int errors = 0; errors <= std::min(piece.budget, kMostBudget); ++errors) {
      if (row.strings[errors] == 0) continue;
      const double size = model_.entries * row.share[errors] / row.strings[errors];
      double each = size * entry_cost(piece, errors);
      if (errors == piece.budget && size > 2 &&
          rows_[length].plain - row.plain == length - letters) {
        const double left = size * model_.within[std::min(length - letters, 16U)][0];
        each = std::min(each, 1.5 * std::log2(size) * model_.step + left * model_.candidate);
      }
      sum += row.strings[errors] * (model_.lookup + std::min(1.0, size) * model_.visit + each);
    }
    const double selecting =
        1 + (piece.budget > 0 ? row.plain : rows_[length].plain + (piece.end - begin_ - length));
    const double repeats = model_.entries * costs::kRepeatShare * (1 + piece.budget) /
                           (selecting * selecting * selecting);
    return sum + repeats * costs::kRepeatWeight * model_.candidate;
  }

  const SuffixArrayModel& model_;
  std::uint32_t size_;
  int most_;
  std::uint32_t begin_;
  std::array<Row, kModelledLetters + 1> rows_;
};

Scheme even_scheme(const SuffixArrayModel& model, const Pattern& pattern, int most,
                   std::uint64_t count) {
  Scheme scheme;
  for (std::uint64_t i = 0; i < count; ++i) {
    Piece piece;
    piece.begin = pattern.size() * i / count;
    piece.end = pattern.size() * (i + 1) / count;
    piece.earlier = static_cast<int>((most + 1) * i / count);
    piece.budget = static_cast<int>((most + 1) * (i + 1) / count) - piece.earlier - 1;
    scheme.cost += PieceCosts(model, pattern, most, piece.begin).cheapest(piece);
    scheme.pieces.push_back(piece);
  }
  return scheme;
}

// Where pieces may begin, spread evenly over the letters that are not wildcards; then the end.
std::vector<std::uint32_t> cut_points(const Pattern& pattern, int most) {
  std::vector<std::uint32_t> selective;
  auto open = pattern.open_letters().begin();
  for (std::uint32_t offset = 0; offset < pattern.size(); ++offset) {
    const bool is_open = open != pattern.open_letters().end() && open->offset == offset;
    if (!is_open || (open++)->codes != OpenLetter::kAny) selective.push_back(offset);
  }
  const std::size_t count = std::min<std::size_t>(selective.size(), std::max(64, 3 * (most + 1)));
  std::vector<std::uint32_t> points;
  for (std::size_t i = 0; i < count; ++i) points.push_back(selective[i * selective.size() / count]);
  points.push_back(pattern.size());
  return points;
}

// Dynamic programming from the right, over cut points and the sum of budget + 1 still to be given.
Scheme cheapest_scheme(const SuffixArrayModel& model, const Pattern& pattern, int most) {
  struct Choice {
    double cost = kNever;
    Piece piece;
    std::size_t next = 0;
  };
  const std::vector<std::uint32_t> points = cut_points(pattern, most);
  std::vector<std::vector<Choice>> best(points.size(), std::vector<Choice>(most + 2));
  best.back()[0].cost = 0;
  std::size_t start = points.size() - 1;
  for (std::size_t from = points.size() - 1; from-- > 0;) {
    const PieceCosts pieces(model, pattern, most, points[from]);
    for (std::size_t to = from + 1; to < points.size(); ++to) {
      for (int budget = 0; budget <= std::min(most, kMostBudget); ++budget) {
        Piece piece{points[from], points[to], budget};
        const double cost = pieces.cheapest(piece);
        for (int given = budget + 1; given <= most + 1; ++given) {
          const double total = cost + best[to][given - budget - 1].cost;
          piece.earlier = most + 1 - given;
          if (total < best[from][given].cost) best[from][given] = {total, piece, to};
        }
        if (cost > model.entries * model.candidate) break;
      }
    }
    if (best[from][most + 1].cost <= best[start][most + 1].cost) start = from;
  }
  Scheme scheme{{}, best[start][most + 1].cost};
  for (int given = most + 1; given > 0 && scheme.cost < kNever;) {
    const Choice& choice = best[start][given];
    scheme.pieces.push_back(choice.piece);
    given -= choice.piece.budget + 1;
    start = choice.next;
  }
  return scheme;
}

}  // namespace

SuffixArrayModel::SuffixArrayModel(const SuffixArrayView& array, unsigned context_bits)
    : entries(array.size()),
      directory_letters(array.codes().letters()),
      context_letters(context_bits / 2 / array.text().bits()),
      agreement(0),
      lookup(costs::kArrayLookup + read_cost(4.0 * array.codes().span(0))),
      visit(costs::kArrayVisit + read_cost(4 * entries)),
      candidate(costs::kArrayCandidate + read_cost(entries * array.text().bits() / 8)),
      step(visit + 2 * candidate),
      within{} {
  for (std::uint64_t code = 0; code < array.codes().base(); ++code) {
    const double count = array.bucket(code << (64 - array.text().bits()), 1).size();
    if (count == 0) continue;
    letters.push_back(code);
    agreement += count / entries * count / entries;
  }
  within[0].fill(1);
  for (std::size_t count = 1; count < within.size(); ++count) {
    for (int errors = 0; errors <= kMaxMismatches; ++errors) {
      within[count][errors] = agreement * within[count - 1][errors] +
                              (errors > 0 ? (1 - agreement) * within[count - 1][errors - 1] : 0);
    }
  }
}

SchemeChooser::SchemeChooser(const SuffixArrayModel& model, const Switches& switches)
    : model_(model), scan_(switches.scan), forced_pieces_(switches.pieces) {}

const Scheme& SchemeChooser::choose(const Pattern& pattern, int most) {
  key_.assign({pattern.size(), static_cast<std::uint32_t>(most)});
  for (const OpenLetter open : pattern.open_letters())
    key_.insert(key_.end(), {open.offset, open.codes});
  auto found = schemes_.find(key_);
  if (found == schemes_.end()) {
    found = schemes_.emplace(key_, make(pattern, most)).first;
    held_words_ += key_.size() + 64;
  }
  return found->second;
}

void SchemeChooser::trim() {
  if (held_words_ < 1 << 18) return;
  schemes_.clear();
  held_words_ = 0;
}

Scheme SchemeChooser::make(const Pattern& pattern, int most) const {
  // A scan reads words until one more than `most` letters have differed.
  const double letters_read =
      std::min<double>(pattern.size(), (most + 1) / std::max(0.01, 1 - model_.agreement));
  Scheme scan{{},
              costs::kArrayPiece + model_.entries * costs::kScannedWord *
                                       std::ceil(letters_read * pattern.bits() / 64)};
  const std::uint64_t exact_pieces = most + 1;
  if (scan_ == Use::kAlways || pattern.size() < exact_pieces) return scan;
  if (forced_pieces_ != 0) {
    return even_scheme(model_, pattern, most, std::min(forced_pieces_, exact_pieces));
  }
  const std::uint64_t ample = model_.directory_letters + 16 / pattern.bits();
  const bool roomy = pattern.open_letters().empty() && pattern.size() >= exact_pieces * ample;
  Scheme scheme = roomy ? even_scheme(model_, pattern, most, exact_pieces)
                        : cheapest_scheme(model_, pattern, most);
  return scheme.pieces.empty() || (scan_ != Use::kNever && scan.cost < scheme.cost) ? scan : scheme;
}

}  // namespace kerrata
