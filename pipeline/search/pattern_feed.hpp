// The patterns of a search, parsed: first the arguments, then those of the file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/reads/pattern_reader.hpp"
#include "pipeline/search/notation.hpp"

namespace kerrata {

struct NamedPattern {
  std::string name;  // the pattern as it was written, if it has no other
  ParsedPattern letters;
};

class PatternFeed {
 public:
  // `file` may be null. Throws UsageError for a bad argument, so before any is searched.
  PatternFeed(Alphabet alphabet, const std::vector<std::string>& arguments, Source file);

  // False at the end. Throws Error with the file, line, pattern and position of a fault.
  bool next(NamedPattern& pattern);
  // To be shown once all is read.
  std::vector<std::string> warnings() const;

 private:
  Alphabet alphabet_;
  std::vector<NamedPattern> arguments_;
  std::size_t arguments_taken_ = 0;
  std::optional<PatternReader> reader_;
  PatternRecord record_;
};

// Parses a word of the command line, which messages call `role`. Throws UsageError.
ParsedPattern parse_argument(Alphabet alphabet, std::string_view role, std::string_view text);

}  // namespace kerrata
