#include "pipeline/search/pam.hpp"

#include "io/error.hpp"
#include "pipeline/search/pattern_feed.hpp"

namespace kerrata {
namespace {

Pattern motif_of(Alphabet alphabet, const std::string& option,
                 const std::optional<std::string>& text) {
  if (text && alphabet != Alphabet::kDna) throw UsageError(option + " needs an index of dna");
  const ParsedPattern parsed = text ? parse_argument(alphabet, option, *text) : ParsedPattern{};
  Pattern motif;
  motif.assign(Alphabet::kDna, parsed.codes, parsed.open);
  return motif;
}

}  // namespace

Pams::Pams(const TextView& text, const std::optional<std::string>& before,
           const std::optional<std::string>& after)
    : text_(text) {
  left_[0] = motif_of(text.alphabet(), "--pam5", before);
  right_[0] = motif_of(text.alphabet(), "--pam", after);
  left_[1].assign_reverse_complement(right_[0]);
  right_[1].assign_reverse_complement(left_[0]);
}

std::optional<std::uint64_t> Pams::site_of(const Alignment& guide) const {
  if (size() == 0) return guide.begin;
  const Pattern& left = left_[guide.reverse];
  if (guide.begin < left.size()) return std::nullopt;
  const std::uint64_t start = guide.begin - left.size();
  const bool found = text_.in_one_segment(start, guide.end - guide.begin + size()) &&
                     stands_at(left, start) && stands_at(right_[guide.reverse], guide.end);
  return found ? std::optional(start) : std::nullopt;
}

bool Pams::stands_at(const Pattern& motif, std::uint64_t position) const {
  return motif.plain_mismatches(text_, position, 0) == 0 &&
         std::ranges::all_of(motif.open_letters(), [&](OpenLetter open) {
           return open.matches(text_.letter(position + open.offset));
         });
}

}  // namespace kerrata
