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

std::optional<std::uint64_t> Pams::site_of(Hit hit, std::uint64_t length) const {
  if (size() == 0) return hit.position();
  const Pattern& left = left_[hit.reverse()];
  if (hit.position() < left.size()) return std::nullopt;
  const std::uint64_t start = hit.position() - left.size();
  const bool found = text_.in_one_segment(start, length + size()) && stands_at(left, start) &&
                     stands_at(right_[hit.reverse()], hit.position() + length);
  return found ? std::optional(start) : std::nullopt;
}

bool Pams::stands_at(const Pattern& motif, std::uint64_t position) const {
  return motif.plain_mismatches(text_, position, 0) + motif.other_mismatches(text_, position) == 0;
}

}  // namespace kerrata
