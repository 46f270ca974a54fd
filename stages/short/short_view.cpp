#include "stages/short/short_view.hpp"

#include "io/store/bit_vector.hpp"

namespace kerrata {
namespace {

const std::uint64_t* words_of(const StageReader& stage, std::string_view part) {
  return stage.array<std::uint64_t>(part).data();
}

}  // namespace

ShortList::ShortList(const StageReader& stage, const TextView& text, const ShortLayout& layout,
                     const ListShape& shape)
    : directory_(words_of(stage, "directories") + shape.directory_at, bits_for(shape.size)),
      terminals_(words_of(stage, "terminals") + shape.terminals_at,
                 layout.format.bits(shape.changes)),
      depth_(shape.depth),
      shape_(shape),
      text_(text),
      format_(layout.format) {
  if (!sampled()) return;
  const ListShape& parent = layout.lists[layout.parent];
  triads_ = SymbolSequence(words_of(stage, "triads") + shape.triads_at, shape.triads);
  cuts_ = words_of(stage, "cuts");
  parents_ =
      PackedArray(words_of(stage, "terminals") + parent.terminals_at, format_.bits(parent.changes));
  parent_count_ = parent.size;
}

// Lemma 4.3: the terminal that is a-th with its triad comes from the a-th parent that allows it.
std::uint64_t ShortList::decode(std::uint64_t index) const {
  const SymbolSequence::Ranked ranked = triads_[index];
  const Triad triad = Triad::of(ranked.symbol);
  const unsigned pivot = shape_.pivot_begin + triad.pivot;
  const BitVector cut(cuts_ + (4 * pivot + triad.old_letter) * BitVector::words_for(parent_count_),
                      parent_count_);
  return format_.with_change(parents_[cut.select(ranked.rank)], shape_.changes - 1, pivot,
                             triad.flip);
}

// Searches the samples, and then the full list between two of them.
template <class Before>
std::uint64_t ShortList::boundary(TerminalRange range, Before before) const {
  const std::uint64_t step = shape_.sampling;
  const std::uint64_t sample =
      first_failing(divide_up(range.begin, step), divide_up(range.end, step),
                    [&](std::uint64_t index) { return before(terminals_[index]); });
  const std::uint64_t low = sample == 0 ? 0 : (sample - 1) * step + 1;
  return first_failing(std::max(range.begin, low), std::min(range.end, sample * step),
                       [&](std::uint64_t index) { return before(decode(index)); });
}

TerminalRange ShortList::narrow(TerminalRange range, std::uint64_t word, unsigned letters,
                                std::uint64_t& examined) const {
  // A key fits in a word, so one comparison does the work of Lemma 3.2.
  const unsigned shift = 64 - 2 * letters;
  const std::uint64_t sought = word >> shift;
  const auto prefix = [&](std::uint64_t terminal) {
    ++examined;
    return (text_.word(format_.position(terminal)) ^ format_.flips(terminal)) >> shift;
  };
  range.begin = boundary(range, [&](std::uint64_t terminal) { return prefix(terminal) < sought; });
  if (range.size() == 0 || prefix(terminal(range.begin)) != sought) return {0, 0};
  range.end = boundary({range.begin + 1, range.end},
                       [&](std::uint64_t terminal) { return prefix(terminal) == sought; });
  return range;
}

ShortView::ShortView(const StageSet& stages)
    : text(stages["text"]), layout(stages["short"].facts<ShortParameters>(), text.size()) {
  for (const ListShape& shape : layout.lists) {
    lists.emplace_back(stages["short"], text, layout, shape);
  }
}

}  // namespace kerrata
