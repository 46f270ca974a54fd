#include "tests/support/search_oracle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <sstream>

#include "tests/support/align_options.hpp"
#include "tests/support/alignments.hpp"
#include "tests/support/edit_oracle.hpp"
#include "tests/support/full_scan.hpp"

namespace kerrata::test {
namespace {

// Stops counting above `most`.
int mismatches(std::string_view text, const Query& query, int most) {
  int count = 0;
  for (std::size_t i = 0; i < query.letters.size() && count <= most; ++i) {
    const std::string& matched = query.letters[i];
    count += !matched.empty() && std::ranges::count(matched, text[i]) == 0;
  }
  return count;
}

// As the oracle for gaps spells it.
std::string spelled(const Query& query) {
  std::string letters;
  for (const std::string& matched : query.letters) {
    const auto code = std::ranges::find(kIupacCodes, matched, &IupacCode::bases);
    letters += matched.empty() ? kWildcard : matched.size() == 1 ? matched[0] : code->letter;
  }
  return letters;
}

// Takes `left` and `right` letters, which it expects to be paired, off the ends of an alignment.
Alignment without_flanks(const Alignment& whole, std::uint32_t left, std::uint32_t right) {
  Alignment inner = whole;
  inner.begin += left;
  inner.cigar.clear();
  std::size_t operations = 0;
  for (const std::uint32_t code : whole.cigar) {
    const bool last = ++operations == whole.cigar.size();
    const std::uint32_t cut = std::exchange(left, 0) + (last ? right : 0);
    EXPECT_TRUE(cut == 0 || (Cigar::letter_of(code) == 'M' && Cigar::length_of(code) >= cut));
    inner.cigar.append(Cigar::kind_of(code), Cigar::length_of(code) - cut);
  }
  inner.complete();
  return inner;
}

}  // namespace

Query Query::of_dna(std::string typed) {
  Query query{std::move(typed)};
  for (const char letter : query.typed) {
    const auto code = std::ranges::find(kIupacCodes, std::tolower(letter), &IupacCode::letter);
    const std::string base(letter != 'N', std::toupper(letter));
    query.letters.emplace_back(code == std::end(kIupacCodes) ? base : code->bases);
  }
  return query;
}

std::string SearchRules::arguments() const {
  std::string words = fmt::format(" -k {}{}", k, strand_option(strands));
  if (!before.typed.empty()) words += " --pam5 " + before.typed;
  if (!after.typed.empty()) words += " --pam " + after.typed;
  if (indels > 0) words += indels < k ? fmt::format(" --max-indels {}", indels) : " --indels";
  return words;
}

Query SearchOracle::query_of(Random& random, std::string piece, int changes, int wildcards) const {
  const bool dna = alphabet_ == Alphabet::kDna;
  if (dna) std::ranges::replace(piece, 'N', 'A');
  if (dna && random() % 2) piece = reverse_complement_of(piece);
  std::vector<std::string> typed;
  Query query;
  for (const char c : with_changes(random, piece, changes)) {
    query.letters.emplace_back(1, c);
    if (alphabet_ == Alphabet::kBytes) {
      typed.push_back(c == '?' ? "\\?" : escaped(query.letters.back()));
    } else {
      typed.emplace_back(1, random() % 4 ? c : std::tolower(c));
    }
  }
  for (int i = dna ? between(random, 0, 2) : 0; i > 0; --i) {
    const IupacCode code = one_of(random, kIupacCodes);
    const std::size_t at = random() % piece.size();
    typed[at] = static_cast<char>(std::toupper(code.letter));
    query.letters[at] = code.bases;
  }
  while (std::ranges::count(query.letters, "") < wildcards) {
    const std::size_t at = random() % piece.size();
    typed[at] = alphabet_ == Alphabet::kBytes || random() % 2 ? '?' : dna ? 'N' : 'X';
    query.letters[at].clear();
  }
  for (const std::string& letter : typed) query.typed += letter;
  return query;
}

std::string SearchOracle::scan(const Query& query, const SearchRules& rules) const {
  const bool dna = alphabet_ == Alphabet::kDna;
  const std::size_t before = rules.before.letters.size();
  const std::size_t after = before + query.letters.size();
  const std::size_t length = after + rules.after.letters.size();
  std::string bed;
  if (std::ssize(query.letters) <= rules.k) return bed;
  for (std::size_t contig = 0; contig < contigs_.size(); ++contig) {
    const std::string_view forward = contigs_[contig];
    const std::string reverse = dna ? reverse_complement_of(forward) : "";
    for (std::size_t start = 0; start + length <= forward.size(); ++start) {
      for (const char strand : std::string_view(dna ? "+-" : "+")) {
        if (!wants(rules.strands, strand == '-')) continue;
        const std::string_view text = strand == '+' ? forward.substr(start, length)
                                                    : std::string_view(reverse).substr(
                                                          reverse.size() - start - length, length);
        const int count = mismatches(text.substr(before), query, rules.k);
        if (count > rules.k || mismatches(text, rules.before, 0) > 0 ||
            mismatches(text.substr(after), rules.after, 0) > 0 ||
            (alphabet_ != Alphabet::kBytes && text.find(dna ? 'N' : '-') != text.npos)) {
          continue;
        }
        bed += fmt::format("c{}\t{}\t{}\t{}\t{}\t{}\t{}\n", contig, start, start + length,
                           query.typed, count, strand, escaped(text));
      }
    }
  }
  return bed;
}

void SearchOracle::expect_sites(const Query& query, const SearchRules& rules,
                                const std::string& bed) const {
  if (std::ssize(query.letters) <= rules.k) {
    EXPECT_EQ(bed, "");
    return;
  }
  const bool dna = alphabet_ == Alphabet::kDna;
  const PlainReference reference(contigs_, dna ? "ACGT" : "ABCDEFGHIJKLMNOPQRSTUVWXYZ*");
  const std::size_t flanks[] = {rules.before.letters.size(), rules.after.letters.size()};
  std::vector<Alignment> hits;
  std::vector<std::pair<std::uint64_t, char>> places;
  std::istringstream lines(bed);
  std::string contig, name, text, cigar;
  std::uint64_t start = 0, end = 0;
  int differences = 0;
  for (char strand = 0;
       lines >> contig >> start >> end >> name >> differences >> strand >> text >> cigar;) {
    const bool reverse = strand == '-';
    const std::size_t number = contig_number(contig);
    const Alignment whole =
        alignment_of(reference.contig_begin(number) + start, reverse, differences, cigar);
    EXPECT_EQ(whole.end - whole.begin, end - start);
    EXPECT_EQ(reverse ? reverse_complement_of(text) : text,
              contigs_.at(number).substr(start, end - start));
    hits.push_back(without_flanks(whole, flanks[reverse], flanks[!reverse]));
    places.emplace_back(whole.begin, strand);
  }
  EXPECT_EQ(std::ssize(hits), std::ranges::count(bed, '\n'));
  EXPECT_TRUE(std::ranges::is_sorted(places));
  reference.expect_all_sites(
      {spelled(query), rules.k, rules.indels, dna ? rules.strands : Strands::kForward,
       spelled(rules.before), spelled(rules.after)},
      hits);
}

std::string escaped(std::string_view text) {
  std::string out;
  for (const unsigned char c : text) {
    out += c == '\\' ? "\\\\" : c < 32 || c > 126 ? fmt::format("\\x{:02X}", c) : std::string(1, c);
  }
  return out;
}

}  // namespace kerrata::test
