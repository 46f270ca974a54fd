// Pattern files, lists and tables, and the notation of patterns, in each alphabet.
#include "pipeline/search/pattern_feed.hpp"
#include "tests/fuzz/require.hpp"
#include "tests/support/memory_source.hpp"
#include "tests/support/read_back.hpp"

namespace kerrata::test {
namespace {

void check_column(const std::string& bytes) {
  ByteBuffer column;
  append_column(bytes, true, column);
  require(column.view().find_first_of("\t\n\r") == std::string::npos, "a column is one field");
  ParsedPattern parsed;
  parse_pattern(Alphabet::kBytes, column.view(), parsed);
  for (const OpenLetter open : parsed.open) parsed.codes[open.offset] = '?';
  require(std::string(parsed.codes.begin(), parsed.codes.end()) == bytes, "a column reads back");
}

void fuzz(unsigned mode, const std::string& input) {
  check_column(input);
  const auto alphabet = static_cast<Alphabet>(mode % 3);
  const Residues residues = alphabet == Alphabet::kDna ? Residues::kDna : Residues::kProtein;
  const std::string whole = patterns_in(source_of(input), residues);
  const std::string dribbled = patterns_in(source_of(input, 1 + mode / 3), residues);
  require(whole == dribbled || (whole.starts_with("error: ") && dribbled.starts_with("error: ")),
          "the result does not depend on how the bytes arrive");
  text_or_error([&](std::string&) {
    PatternFeed feed(alphabet, {}, source_of(input, 1 + mode / 3));
    for (NamedPattern pattern; feed.next(pattern);) {
      const ParsedPattern& letters = pattern.letters;
      for (const unsigned code : letters.codes)
        require(code < alphabet_size(alphabet), "codes are in the alphabet");
      for (const OpenLetter open : letters.open) {
        require(open.offset < letters.codes.size() && open.codes != 0,
                "open letters are in the pattern");
      }
    }
  });
}

}  // namespace
}  // namespace kerrata::test

// The first byte picks the alphabet.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size > 0) kerrata::test::fuzz(data[0], {data + 1, data + size});
  return 0;
}
