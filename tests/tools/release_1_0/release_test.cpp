// Command lines and programs written for release 1.0.0 must go on giving what they gave.
#include <gtest/gtest.h>

#include "tests/support/program.hpp"
#include "tests/support/test_index.hpp"

namespace kerrata::test {
namespace {

class Release1 : public testing::TestWithParam<const char*> {};

TEST_P(Release1, TranscriptIsUnchanged) {
  const std::string folder = KERRATA_SOURCE_DIR "/tests/tools/release_1_0/";
  const std::string transcript = folder + GetParam() + ".txt";
  const TempDirectory directory;
  const Outcome outcome = run_shell(
      directory.path(), "PATH='" KERRATA_EXAMPLE_DIR "':$PATH bash '" + folder + "replay.sh' '" +
                            transcript + "' | diff -u '" + transcript + "' -");
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
}

INSTANTIATE_TEST_SUITE_P(, Release1, testing::Values("index", "single", "pairs", "search"),
                         [](const auto& each) { return each.param; });

TEST(Release1Library, HasTheNameThatItsProgramsLoad) {
  EXPECT_STREQ(KERRATA_LIBRARY_NAME, "libkerrata.so.1");
}

}  // namespace
}  // namespace kerrata::test
