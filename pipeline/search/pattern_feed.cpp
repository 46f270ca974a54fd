#include "pipeline/search/pattern_feed.hpp"

#include <fmt/core.h>

#include "io/error.hpp"
#include "io/reads/letters.hpp"

namespace kerrata {

ParsedPattern parse_argument(Alphabet alphabet, std::string_view role, std::string_view text) {
  if (text.empty()) throw UsageError(fmt::format("{} '' has no letters", role));
  ParsedPattern parsed;
  try {
    parse_pattern(alphabet, text, parsed);
  } catch (const Error& error) {
    std::error_code ignored;
    const bool names_file = role == "pattern" && std::filesystem::is_regular_file(text, ignored);
    throw UsageError(fmt::format("{} {}: {}{}", role, quoted_text(text), error.what(),
                                 names_file ? "; a file of patterns goes after -f" : ""));
  }
  return parsed;
}

PatternFeed::PatternFeed(Alphabet alphabet, const std::vector<std::string>& arguments, Source file)
    : alphabet_(alphabet) {
  for (const std::string& text : arguments) {
    arguments_.push_back({text, parse_argument(alphabet, "pattern", text)});
  }
  std::optional<Residues> residues;
  if (alphabet != Alphabet::kBytes)
    residues = alphabet == Alphabet::kDna ? Residues::kDna : Residues::kProtein;
  if (file) reader_.emplace(std::move(file), residues);
}

bool PatternFeed::next(NamedPattern& pattern) {
  if (arguments_taken_ < arguments_.size()) {
    pattern = std::move(arguments_[arguments_taken_++]);
    return true;
  }
  if (!reader_ || !reader_->next(record_)) return false;
  pattern.name = record_.name.empty() ? record_.text : record_.name;
  try {
    parse_pattern(alphabet_, record_.text, pattern.letters);
  } catch (const Error& error) {
    reader_->source().fail(record_.line,
                           fmt::format("pattern {}: {}", quoted_text(pattern.name), error.what()));
  }
  return true;
}

std::vector<std::string> PatternFeed::warnings() const {
  return reader_ ? reader_->source().warnings() : std::vector<std::string>();
}

}  // namespace kerrata
