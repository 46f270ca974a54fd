// The reader of Bowtie's index, and the FASTA that is made from what it accepts.
#include <algorithm>
#include <numeric>

#include "io/bowtie/ebwt.hpp"
#include "io/error.hpp"
#include "tests/fuzz/require.hpp"

namespace kerrata::test {
namespace {

// A few bytes can describe any number of N.
constexpr std::uint64_t kLongestChecked = 1 << 12;

void check_fasta(const bowtie::ContigTable& table, std::string_view bases, std::uint64_t width) {
  const Source source = bowtie::fasta_of("in", table, bases, {.width = width, .numbered = true});
  std::array<std::uint64_t, 256> counts{};
  std::array<char, 1000> piece;
  while (const std::size_t bytes = source->read(piece.data(), piece.size())) {
    for (std::size_t i = 0; i < bytes; ++i) ++counts[static_cast<unsigned char>(piece[i])];
  }
  const auto count = [&](unsigned char letter) { return counts[letter]; };
  require(count('>') == table.lengths.size(), "each contig has a title");
  require(count('A') + count('C') + count('G') + count('T') == table.bases, "each base is there");
  require(count('N') + table.bases == std::reduce(table.lengths.begin(), table.lengths.end()),
          "the rest is N");
}

void fuzz(unsigned mode, const bowtie::EbwtBytes& bytes) {
  bowtie::ContigTable table;
  try {
    table = bowtie::parse_ebwt({"in", mode % 2 == 1}, bytes);
  } catch (const Error&) {
    return;
  }
  require(table.titles.size() == table.lengths.size(), "each contig has a name");
  std::uint64_t letters = 0;
  for (const std::uint64_t length : table.lengths) letters += std::min(length, kLongestChecked);
  if (letters < kLongestChecked) check_fasta(table, bytes.bases, mode / 2);
}

}  // namespace
}  // namespace kerrata::test

// | mode: a byte | the size of .3: a byte | of .4: a byte | .3 | .4 | .1 |
// Each file is copied, so that reading past its end is a finding.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 3 || size < 3U + data[1] + data[2]) return 0;
  const std::vector<char> records(data + 3, data + 3 + data[1]);
  const std::vector<char> bases(data + 3 + data[1], data + 3 + data[1] + data[2]);
  const std::vector<char> main(data + 3 + data[1] + data[2], data + size);
  const auto view = [](const auto& file) { return std::string_view(file.data(), file.size()); };
  kerrata::test::fuzz(data[0], {view(main), view(records), view(bases)});
  return 0;
}
