#include "pipeline/build/manifest.hpp"

#include <gtest/gtest.h>

#include "io/units.hpp"
#include "pipeline/build/schedule.hpp"

namespace kerrata {
namespace {

Manifest example() {
  return {{{"tuning.mismatches", 3}, {"runs.large", ~std::uint64_t{0}}},
          {{"text", {{"letters", 72, 0xFEDCBA9876543210}}, {{"length", 9}}}, {"runs", {}, {}}}};
}

std::string complaint(std::string_view text) {
  try {
    parse_manifest(text, "NAME");
    return "";
  } catch (const Error& error) {
    return error.what();
  }
}

TEST(Manifest, IsReadAsItWasWritten) {
  EXPECT_TRUE(parse_manifest(format_manifest(example()), "NAME") == example());
}

TEST(Manifest, IsRefusedIfCutOrChangedAtAnyByte) {
  const std::string text = format_manifest(example());
  for (std::size_t at = 0; at < text.size(); ++at) {
    EXPECT_TRUE(complaint(text.substr(0, at)).starts_with("NAME is damaged")) << at;
    for (int bit = 0; bit < 8; ++bit) {
      std::string changed = text;
      changed[at] ^= 1 << bit;
      EXPECT_TRUE(complaint(changed).starts_with("NAME is ")) << at << ' ' << bit;
    }
  }
}

TEST(Manifest, IsRefusedIfTooNewOrUnsafe) {
  EXPECT_TRUE(
      complaint(R"({"format": "kerrata index", "version": 3})").starts_with("NAME is too new"));
  EXPECT_NE(complaint(std::string(500'000, '[') + std::string(500'000, ']')), "");
  Manifest escaping = example();
  escaping.stages[0].files[0].part = "x/../../y";
  EXPECT_NE(complaint(format_manifest(escaping)), "");
  Manifest unpadded = example();
  unpadded.stages[0].files[0].bytes = 3;
  EXPECT_NE(complaint(format_manifest(unpadded)), "");
}

TEST(Disk, IsJudgedByThePeakOfIndexAndScratch) {
  const EarlierBuild earlier;
  const DiskNeed need = disk_need({{"kept", nullptr, {1000, 1000, 0}, &earlier, ""},
                                   {"first", nullptr, {10, 50, 0}, nullptr, ""},
                                   {"second", nullptr, {30, 25, 0}, nullptr, ""}});
  EXPECT_EQ(need.index, 40);
  EXPECT_EQ(need.scratch, 50);
  EXPECT_EQ(need.both, 65);
  EXPECT_NO_THROW(check_disks(need, ".", "."));
  EXPECT_THROW(check_disks({0, 0, std::uint64_t{1} << 62}, ".", "."), Error);
}

TEST(Units, SizesNeedAUnitAndAreRoundedUp) {
  EXPECT_EQ(parse_size("256M"), 256U << 20);
  EXPECT_EQ(parse_size("1.5g"), 3U << 29);
  EXPECT_EQ(parse_size("2GB"), 2U << 30);
  EXPECT_EQ(parse_size("3KiB"), 3072);
  for (const char* wrong :
       {"", "12", "M", "-1M", "0M", "1X", "1MM", "1BB", "nanG", "infG", "9999P"}) {
    EXPECT_THROW(parse_size(wrong), UsageError) << wrong;
  }
  EXPECT_EQ(format_size(64 << 20), "64M");
  for (std::uint64_t bytes = 1; bytes < std::uint64_t{1} << 50; bytes = bytes * 3 / 2 + 1) {
    EXPECT_GE(parse_size(format_size(bytes)), bytes);
  }
  EXPECT_EQ(format_count(1'002'030), "1,002,030");
  EXPECT_EQ(format_seconds(185), "3m05s");
}

}  // namespace
}  // namespace kerrata
