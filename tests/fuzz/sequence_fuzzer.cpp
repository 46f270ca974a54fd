// The read and reference readers, behind decompression and text decoding.
#include <algorithm>

#include "io/reads/letters.hpp"
#include "tests/fuzz/require.hpp"
#include "tests/support/memory_source.hpp"
#include "tests/support/read_back.hpp"

namespace kerrata::test {
namespace {

void check_reads(const std::string& input) {
  ReadSource source(source_of(input), nullptr, {});
  for (ReadChunk chunk; source.take(chunk, 100);) {
    for (const Read& read : chunk.parse()) {
      require(read.bases.find_first_not_of(kIupacCodes) == read.bases.npos,
              "bases are IUPAC codes");
      require(std::all_of(read.qualities.begin(), read.qualities.end(), is_quality),
              "qualities are in range");
      require(read.qualities.size() == read.bases.size() ||
                  (read.qualities.empty() && !source.is_fastq()),
              "each base has a quality");
      require(std::none_of(read.name.begin(), read.name.end(), is_blank), "a name has no blank");
    }
  }
}

// Records that arrive a few bytes at a time miss the fast path, so this compares the two paths.
void fuzz(unsigned mode, const std::string& input) {
  const auto read = [&](std::size_t step) {
    if (mode % 4 == 0)
      return contigs_in(source_of(input, step), mode & 4 ? Residues::kProtein : Residues::kDna);
    const ReadOptions options{.interleaved = mode % 4 == 2, .phred64 = (mode & 4) != 0};
    return reads_in(source_of(input, step), mode % 4 == 3 ? source_of(input) : nullptr, options, 3);
  };
  const std::string whole = read(kAtOnce);
  const std::string dribbled = read(1 + mode / 8);
  require(whole == dribbled || (whole.starts_with("error: ") && dribbled.starts_with("error: ")),
          "the result does not depend on how the bytes arrive");
  if (mode % 4 == 1) text_or_error([&](std::string&) { check_reads(input); });
}

}  // namespace
}  // namespace kerrata::test

// The first byte picks the reader and its options.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size > 0) kerrata::test::fuzz(data[0], {data + 1, data + size});
  return 0;
}
