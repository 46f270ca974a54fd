#include "stages/short/layout.hpp"

#include <fmt/core.h>

#include "io/store/bit_vector.hpp"
#include "stages/plan.hpp"

namespace kerrata {
namespace {

constexpr unsigned kMostTerminalBits = 57;
constexpr double kMostTerminals = 1e14;

// Appends the lists with 1 or more changes whose groups are the paper's base intervals, counted in
// steps of `step` pivots, except those that no offset from `least_next` on would use.
void add_groups(unsigned changes, unsigned longest, unsigned step, unsigned least_next,
                std::vector<ListShape>& lists) {
  for (unsigned t = 1; t <= divide_up(longest, step); ++t) {
    const unsigned f = t & -t;
    const ListShape list{changes, (t - f) * step, std::min(t * step, longest),
                         std::max((t - 1) * step + 1, changes), (t + f - 1) * step};
    if (list.pivot_end >= changes && list.next_most >= least_next) lists.push_back(list);
  }
}

}  // namespace

void ShortParameters::validate(const Plan& plan) const {
  if (plan.text.alphabet != Alphabet::kDna) throw UsageError("the short index is for dna only");
  FieldRange{0, longest}.check("short.changes", changes);
  FieldRange{1, std::max<std::uint64_t>(shortest / longest, 1)}.check("short.pieces", pieces);
}

std::string ShortParameters::explain(const Plan&) const {
  return fmt::format(
      "The text is small enough for the short-pattern index, which stores its "
      "suffixes with up to {} changed letters.",
      changes);
}

std::uint64_t ShortParameters::count_suffixes(const TextView& text) const {
  std::uint64_t count = 0;
  for_each_suffix_range(text,
                        [&](std::uint64_t begin, std::uint64_t end) { count += end - begin; });
  return count;
}

double change_count(unsigned letters, unsigned changes) {
  if (changes > letters) return 0;
  double count = 1;
  for (unsigned i = 0; i < changes; ++i) count = count * 3 * (letters - i) / (i + 1);
  return count;
}

ShortLayout::ShortLayout(const ShortParameters& parameters, std::uint64_t text_length)
    : parameters(parameters), format(text_length, parameters.longest) {
  const unsigned most = parameters.changes;
  const unsigned longest = parameters.longest;
  const unsigned step = std::min(parameters.group, parameters.longest);
  if (format.bits(most) > kMostTerminalBits ||
      change_count(longest, most) * parameters.suffixes > kMostTerminals) {
    throw UsageError("short.changes is too high for this text and short.longest");
  }

  // Below h changes the pattern's side makes none, so only the pattern's length picks the groups.
  lists.push_back({0, 0, 0, 0, longest});
  for (unsigned changes = 1; changes < most; ++changes) {
    if (parameters.shortest >= longest || step == longest) {
      add_groups(changes, longest, longest, 0, lists);
      continue;
    }
    add_groups(changes, longest, step, parameters.shortest, lists);
    if (sampled() && changes + 1 == most) lists.push_back({changes, 0, longest, 1, 0});
  }
  parent = lists.size() - 1;
  if (most > 0) add_groups(most, longest, step, 0, lists);

  std::uint64_t terminals = 0;
  std::uint64_t directories = 0;
  std::uint64_t triads = 0;
  for (ListShape& list : lists) {
    const std::uint64_t copies = list.changes == 0
                                     ? 1
                                     : change_count(list.pivot_end, list.changes) -
                                           change_count(list.pivot_begin, list.changes);
    list.size = copies * parameters.suffixes;
    if (sampled() && list.changes == most) {
      list.sampling = std::min(parameters.sampling, list.size + 2);
      list.triads = SymbolFormat(Triad::kPerPivot * (list.pivot_end - list.pivot_begin), list.size);
    }
    // A directory has at most two buckets for each terminal that is stored in full.
    const std::uint64_t stored = divide_up(list.size, list.sampling);
    list.depth = std::clamp(bits_for(stored) / 2, 1U, longest);
    list.terminals_at = terminals;
    list.directory_at = directories;
    list.triads_at = triads;
    terminals += divide_up(stored * format.bits(list.changes), 64);
    directories += divide_up((low_bits(2 * list.depth) + 2) * bits_for(list.size), 64);
    triads += list.triads.words;
  }
  const std::uint64_t cuts = sampled() ? 4 * longest * BitVector::words_for(lists[parent].size) : 0;
  bytes = 8 * (terminals + directories + triads + cuts) + (sampled() ? 4 : 2) * kFilePadding;
}

}  // namespace kerrata
