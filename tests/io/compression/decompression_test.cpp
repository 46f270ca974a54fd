#include <gtest/gtest.h>
#include <htslib/bgzf.h>
#include <unistd.h>

#include "tests/support/memory_source.hpp"
#include "tests/support/program.hpp"
#include "tests/support/read_back.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

std::string bgzf_block(const std::string& text) {
  std::string block(BGZF_MAX_BLOCK_SIZE, '\0');
  std::size_t size = block.size();
  EXPECT_EQ(bgzf_compress(block.data(), &size, text.data(), text.size(), 1), 0);
  return block.substr(0, size);
}

std::string compress(const std::string& format, const std::string& text) {
  if (format != "bgzf") {
    const TempDirectory directory;
    write_file(directory / "reads.fq", text);
    const Outcome packed = run_shell(directory.path(), format + " -1 -c reads.fq");
    EXPECT_TRUE(succeeded(packed));
    return packed.out;
  }
  std::string blocks;
  for (std::size_t at = 0; at < text.size(); at += 40000)
    blocks += bgzf_block(text.substr(at, 40000));
  return blocks + bgzf_block("");
}

std::string text_of(std::size_t size) {
  Random random(size);
  return random_text(random, size);
}

class Compressed : public testing::TestWithParam<std::string> {
 protected:
  static std::string packed(const std::string& text) { return compress(GetParam(), text); }
};

TEST_P(Compressed, GivesEveryStreamHoweverTheBytesArrive) {
  const std::string file = packed(text_of(700)) + packed("") + packed("x") + packed(text_of(900));
  for (const std::size_t step : {1UL, 2UL, 7UL, 100UL, kAtOnce}) {
    EXPECT_EQ(bytes_in(source_of(file, step)), text_of(700) + "x" + text_of(900)) << step;
  }
  EXPECT_EQ(bytes_in(source_of(packed(""))), "");
}

TEST_P(Compressed, GivesMoreThanItsBuffersHold) {
  for (const std::size_t size : {std::size_t{256} << 10, std::size_t{300'001}}) {
    const std::string one = packed(text_of(size));
    std::string file;
    for (int i = 0; i < 20; ++i) file += one;
    EXPECT_TRUE(bytes_in(source_of(file)) == tandem_repeat(text_of(size), 20 * size)) << size;
  }
}

TEST_P(Compressed, IsRefusedWhereverItIsCut) {
  const std::string first = packed(text_of(300));
  const std::string file = first + packed("short");
  for (std::size_t size = 6; size < file.size(); ++size) {
    // Whole BGZF blocks draw a warning instead.
    const auto block_starts = [&] { return file.substr(size).starts_with("\x1f\x8b\x08\x04"); };
    if (size == first.size() || (GetParam() == "bgzf" && block_starts())) continue;
    const std::string result = bytes_in(source_of(file.substr(0, size)));
    EXPECT_TRUE(result.starts_with("error: in: the ") && result.find("cut short") != result.npos)
        << size << ": " << result;
  }
}

TEST_P(Compressed, IsRefusedWithSomethingElseAfterIt) {
  EXPECT_EQ(bytes_in(source_of(packed("ACGT") + ">plain text follows\n")).substr(0, 10),
            "error: in:");
}

TEST_P(Compressed, MayBePaddedWithZeros) {
  for (const std::size_t step : {3UL, kAtOnce}) {
    for (const std::size_t zeros : {4, 512, 200'000}) {
      const std::string file = packed("AC") + packed(text_of(5000)) + std::string(zeros, '\0');
      EXPECT_TRUE(bytes_in(source_of(file, step)) == "AC" + text_of(5000)) << step << ' ' << zeros;
    }
  }
}

TEST_P(Compressed, NeverGivesOtherTextWhenDamaged) {
  const std::string text = text_of(200);
  const std::string file = packed(text);
  ASSERT_EQ(bytes_in(source_of(file)), text);
  for (std::size_t at = 10; at < file.size(); ++at) {
    std::string damaged = file;
    damaged[at] ^= 0x10;
    const std::string result = bytes_in(source_of(damaged));
    EXPECT_TRUE(result == text || result.starts_with("error: in: ")) << at;
  }
}

TEST_P(Compressed, MayBeCompressedAgain) {
  EXPECT_EQ(bytes_in(source_of(compress("gzip", packed("ACGT")))), "ACGT");
  EXPECT_EQ(bytes_in(source_of(packed(packed(packed(packed("ACGT")))))),
            "error: in: compressed too many times over");
}

INSTANTIATE_TEST_SUITE_P(Formats, Compressed,
                         testing::Values("gzip", "bgzf", "bzip2", "xz", "zstd"),
                         [](const auto& format) { return format.param; });

TEST(Decompression, WarnsOfBgzfWithNoEndMarkButRefusesSuchBam) {
  for (const bool marked : {false, true}) {
    const Source source = decompressed(
        source_of(bgzf_block("@r\n") + bgzf_block("A") + (marked ? bgzf_block("") : "")));
    EXPECT_EQ(source->peek(9), "@r\nA");
    ASSERT_EQ(source->warnings().size(), marked ? 0 : 1);
    EXPECT_TRUE(marked || source->warnings()[0].starts_with("in: the BGZF end-of-file block"));
  }
  EXPECT_EQ(bytes_in(source_of(bgzf_block("BAM\1 and so on"))),
            "error: in: the BGZF data is cut short: its end-of-file block is missing");
}

TEST(Decompression, TakesTextThatStartsLikeBzip2) {
  EXPECT_EQ(bytes_in(source_of("BZh9 is text")), "BZh9 is text");
}

TEST(Decompression, ReadsAPipeAndCanLeaveItWhileItIsSilent) {
  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  const std::string file = compress("gzip", text_of(100));
  ASSERT_EQ(write(ends[1], file.data(), file.size()), std::ssize(file));
  EXPECT_EQ(read_ahead(decompressed(open_raw("/dev/fd/" + std::to_string(ends[0]))))->peek(100),
            text_of(100));
  close(ends[0]);
  close(ends[1]);
}

TEST(OpenRaw, TakesEveryNameAsALocalPath) {
  const auto open = [](const char* name) {
    return text_or_error([&](std::string& out) { out = open_raw(name)->peek(1); });
  };
  EXPECT_EQ(open("data:,ACGT"), "error: data:,ACGT: cannot open: No such file or directory");
  EXPECT_EQ(open("."), "error: .: cannot read: Is a directory");
}

}  // namespace
}  // namespace kerrata::test
