#include "stages/query/suffix_array/scheme_chooser.hpp"

#include <algorithm>
#include <limits>

#include "stages/query/text_scan.hpp"

namespace kerrata {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

// `count` pieces, or as many as can begin in the phase.
Scheme even_scheme(const SuffixArrayModel& model, const Pattern& pattern, int most, unsigned phase,
                   std::uint64_t count) {
  const std::uint64_t length = pattern.size() - phase;
  const std::uint64_t step = model.sampling;
  count = std::min(count, std::max<std::uint64_t>(length / step, 1));
  const auto cut = [&](std::uint64_t i) {
    return phase + (i == count ? length : (length * i / count + step / 2) / step * step);
  };
  Scheme scheme;
  for (std::uint64_t i = 0; i < count; ++i) {
    Piece piece;
    piece.begin = cut(i);
    piece.end = cut(i + 1);
    piece.earlier = static_cast<int>((most + 1) * i / count);
    piece.budget = static_cast<int>((most + 1) * (i + 1) / count) - piece.earlier - 1;
    scheme.cost += PieceCosts(model, pattern, most, piece.begin).cheapest(piece);
    scheme.pieces.push_back(piece);
  }
  return scheme;
}

// Where pieces may begin, spread evenly over the letters that are not wildcards; then the end.
std::vector<std::uint32_t> cut_points(const Pattern& pattern, int most, unsigned phase,
                                      unsigned step) {
  std::vector<std::uint32_t> selective;
  auto open = pattern.open_letters().begin();
  for (std::uint32_t offset = 0; offset < pattern.size(); ++offset) {
    const bool is_open = open != pattern.open_letters().end() && open->offset == offset;
    if ((is_open && (open++)->codes == OpenLetter::kAny) || offset < phase) continue;
    const std::uint32_t point = offset - (offset - phase) % step;
    if (selective.empty() || selective.back() != point) selective.push_back(point);
  }
  const std::size_t count = std::min<std::size_t>(selective.size(), std::max(64, 3 * (most + 1)));
  std::vector<std::uint32_t> points;
  for (std::size_t i = 0; i < count; ++i) points.push_back(selective[i * selective.size() / count]);
  points.push_back(pattern.size());
  return points;
}

// Finds the cheapest scheme by dynamic programming from the right. A piece takes budget + 1 of the
// k + 1 shares that a scheme has to give out.
class SchemeSearch {
 public:
  SchemeSearch(const SuffixArrayModel& model, const Pattern& pattern, int most, unsigned phase)
      : shares_(most + 1),
        points_(cut_points(pattern, most, phase, model.sampling)),
        best_(points_.size(), std::vector<Choice>(shares_ + 1)) {
    best_.back()[0].cost = 0;
    const double hopeless = model.entries * model.candidate;  // as much as checking every suffix
    for (std::size_t from = points_.size() - 1; from-- > 0;) {
      const PieceCosts costs(model, pattern, most, points_[from]);
      for (std::size_t to = from + 1; to < points_.size(); ++to) {
        for (int budget = 0; budget <= std::min(most, PieceCosts::kMostBudget); ++budget) {
          Piece piece{points_[from], points_[to], budget};
          const double cost = costs.cheapest(piece);
          offer(from, {cost, piece, to});
          if (cost > hopeless) break;
        }
      }
    }
  }

  // It may start at any point, and has no pieces if there is none.
  Scheme cheapest() const {
    const auto whole_cost = [&](const std::vector<Choice>& row) { return row[shares_].cost; };
    std::size_t point = std::ranges::min_element(best_, {}, whole_cost) - best_.begin();
    Scheme scheme{{}, best_[point][shares_].cost};
    for (int shares = shares_; shares > 0 && scheme.cost < kNever;) {
      const Choice& choice = best_[point][shares];
      scheme.pieces.push_back(choice.piece);
      scheme.pieces.back().earlier = shares_ - shares;
      shares -= choice.piece.budget + 1;
      point = choice.next;
    }
    return scheme;
  }

 private:
  struct Choice {
    double cost = kNever;
    Piece piece;
    std::size_t next = 0;  // the point at which the piece ends
  };

  // Tries `first` before each best way to go on from its end.
  void offer(std::size_t from, const Choice& first) {
    const int own = first.piece.budget + 1;
    for (int shares = own; shares <= shares_; ++shares) {
      const double total = first.cost + best_[first.next][shares - own].cost;
      if (total < best_[from][shares].cost) best_[from][shares] = {total, first.piece, first.next};
    }
  }

  int shares_;
  std::vector<std::uint32_t> points_;
  std::vector<std::vector<Choice>> best_;  // by first point, and shares left to give
};

}  // namespace

const Schemes& SchemeChooser::choose(const Pattern& pattern, int most) {
  key_.assign({pattern.size(), static_cast<std::uint32_t>(most)});
  for (const OpenLetter open : pattern.open_letters())
    key_.insert(key_.end(), {open.offset, open.codes});
  auto found = schemes_.find(key_);
  if (found == schemes_.end()) {
    found = schemes_.emplace(key_, make(pattern, most)).first;
    held_words_ += key_.size() + std::size_t{64} * model_.sampling;
  }
  return found->second;
}

void SchemeChooser::trim() {
  if (held_words_ < 1 << 18) return;
  schemes_.clear();
  held_words_ = 0;
}

Schemes SchemeChooser::make(const Pattern& pattern, int most) const {
  Schemes scan{{}, TextScan::cost(model_.text, pattern, most)};
  if (scan_ == Use::kAlways || pattern.size() < model_.sampling + most) return scan;
  Schemes schemes;
  for (unsigned phase = 0; phase < model_.sampling; ++phase) {
    const Scheme& scheme = schemes.phases.emplace_back(make_phase(pattern, most, phase));
    schemes.cost += scheme.cost;
    const bool may_scan = scan_ != Use::kNever && forced_pieces_ == 0;
    if (scheme.pieces.empty() || (may_scan && scan.cost < schemes.cost)) return scan;
  }
  return schemes;
}

Scheme SchemeChooser::make_phase(const Pattern& pattern, int most, unsigned phase) const {
  const std::uint64_t exact_pieces = most + 1;
  if (forced_pieces_ != 0)
    return even_scheme(model_, pattern, most, phase, std::min(forced_pieces_, exact_pieces));
  // Exact pieces that are each this long leave nothing to gain by a search.
  const std::uint64_t ample = model_.directory_letters + 16 / pattern.bits() + model_.sampling - 1;
  const bool roomy =
      pattern.open_letters().empty() && pattern.size() - phase >= exact_pieces * ample;
  return roomy ? even_scheme(model_, pattern, most, phase, exact_pieces)
               : SchemeSearch(model_, pattern, most, phase).cheapest();
}

}  // namespace kerrata
