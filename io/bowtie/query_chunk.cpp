#include "io/bowtie/query_chunk.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "io/error.hpp"
#include "io/limits.hpp"
#include "io/reads/letters.hpp"
#include "io/reads/quick_looks.hpp"

namespace kerrata::bowtie {
namespace {

constexpr std::size_t kPadding = 16;
constexpr int kBestPhred = '~' - '!';

// From this score up, the two scales round to the same.
constexpr int kSolexaAsPhred = 10;

int phred_of_solexa(int score) {
  if (score >= kSolexaAsPhred) return score;
  return static_cast<int>(std::lround(10 * std::log10(1 + std::pow(10, score / 10.0))));
}

bool is_space(char c) { return is_blank(c) || c == '\n' || c == '\r'; }

[[noreturn]] void fail(const CutRead& cut, std::string_view cause) {
  if (cut.line == 0) throw Error(fmt::format("the read {}: {}", quoted_text(*cut.file), cause));
  throw Error(fmt::format("{}: line {}: {}", *cut.file == "-" ? "standard input" : *cut.file,
                          cut.line, cause));
}

}  // namespace

std::span<const Query> QueryChunk::parse() {
  bytes_.append(kPadding, '\0');
  // A base that has no quality becomes two bytes.
  if (converted_.size() < 2 * bytes_.size()) converted_.resize(2 * bytes_.size());
  end_ = converted_.data();
  queries_.clear();
  for (const auto& [number, paired, mates] : entries_) {
    queries_.push_back({number, paired, {parse(mates[0]), paired ? parse(mates[1]) : QueryRead()}});
  }
  return queries_;
}

QueryRead QueryChunk::parse(const CutRead& cut) {
  const std::string_view bases = convert_bases(cut.bases.in(bytes_.data()));
  if (bases.size() > kMaxPatternLength) {
    fail(cut, fmt::format("the read is over the limit of {} bases", kMaxPatternLength));
  }
  const std::string_view qualities = convert_qualities(cut, bases.size());
  if (qualities.size() != bases.size()) {
    const bool spaced = !rules_.integer_qualities && qualities.size() > bases.size() &&
                        cut.qualities.in(bytes_.data()).find(' ') != std::string_view::npos;
    fail(cut, fmt::format("{} qualities for {} bases{}", qualities.size(), bases.size(),
                          spaced ? "; if they are numbers, give --integer-quals" : ""));
  }
  const std::size_t first = std::min<std::uint64_t>(rules_.trim5, bases.size());
  const std::size_t kept =
      bases.size() - std::min<std::uint64_t>(first + rules_.trim3, bases.size());
  return {cut.record.in(bytes_.data()), cut.title.in(bytes_.data()), bases.substr(first, kept),
          qualities.substr(first, kept)};
}

// As in Bowtie, what is no letter is dropped, but a full stop is N outside bare sequences.
std::string_view QueryChunk::convert_bases(std::string_view given) {
  char* const begin = end_;
  end_ = std::ranges::copy(given, begin).out;
  if (tidy_plain_bases(begin, given.size())) return {begin, end_};
  end_ = begin;
  for (const char c : given) {
    const char letter = upper_case(c);
    if (letter == 'A' || letter == 'C' || letter == 'G' || letter == 'T') {
      *end_++ = letter;
    } else if (is_capital(letter) || (c == '.' && rules_.syntax != ReadSyntax::kBare)) {
      *end_++ = 'N';
    }
  }
  return {begin, end_};
}

std::string_view QueryChunk::convert_qualities(const CutRead& cut, std::size_t bases) {
  const std::string_view given = cut.qualities.in(bytes_.data());
  char* const begin = end_;
  if (given.empty()) {
    end_ = std::fill_n(begin, bases, 'I');
  } else if (rules_.integer_qualities) {
    convert_numbers(cut);
  } else if (rules_.scale == QualityScale::kPhred33 && are_plain_qualities(given, '!')) {
    return given;
  } else {
    convert_letters(cut);
  }
  return {begin, end_};
}

void QueryChunk::convert_letters(const CutRead& cut) {
  for (const char c : cut.qualities.in(bytes_.data())) {
    if (is_space(c)) continue;
    if (!is_quality(c)) {
      fail(cut, fmt::format("the quality {} is outside '!' to '~'", quoted_character(c)));
    }
    const int score = c - (rules_.scale == QualityScale::kPhred33 ? '!' : '@');
    const int phred = rules_.scale == QualityScale::kSolexa ? phred_of_solexa(score) : score;
    if (phred < 0) fail(cut, fmt::format("the quality '{}' is not Phred+64", c));
    *end_++ = static_cast<char>('!' + phred);
  }
}

void QueryChunk::convert_numbers(const CutRead& cut) {
  const std::string_view given = cut.qualities.in(bytes_.data());
  for (const char* at = given.begin();
       (at = std::find_if_not(at, given.end(), is_space)) != given.end();) {
    const char* const end = std::find_if(at, given.end(), is_space);
    int score = 0;
    const auto [stop, failure] = std::from_chars(at, end, score);
    const int phred = rules_.scale == QualityScale::kSolexa ? phred_of_solexa(score) : score;
    if (failure != std::errc() || stop != end || phred < 0) {
      fail(cut, fmt::format("{} is not a quality as --integer-quals takes them",
                            quoted_text({at, end})));
    }
    *end_++ = static_cast<char>('!' + std::min(phred, kBestPhred));
    at = end;
  }
}

}  // namespace kerrata::bowtie
