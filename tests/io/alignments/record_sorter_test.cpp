#include "io/alignments/record_sorter.hpp"

#include <gtest/gtest.h>

#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

// Few places, so that most records tie; a few are larger than the smaller budgets.
std::vector<std::string> random_records(Random& random, std::size_t count) {
  constexpr std::int32_t kOffsets[] = {0, 1, 255, 256, 70'000, INT32_MAX - 1};
  std::vector<std::string> records;
  while (records.size() < count) {
    const auto contig = static_cast<std::int32_t>(between(random, 0, 4)) * 300 - 1;
    std::string record(sizeof(SortPrefix), '\0');
    record += random_text(random, between(random, 0, random() % 500 == 0 ? 300'000 : 200));
    put_binary(record.data(), SortPrefix{static_cast<std::uint32_t>(record.size() - 4), contig,
                                         contig < 0 ? -1 : kOffsets[random() % 6]});
    records.push_back(std::move(record));
  }
  return records;
}

TEST(RecordSorter, IsAStableSortInAnyMemory) {
  const TempDirectory scratch;
  for (const std::size_t count : {0, 1, 40, 20'000}) {
    for (const std::uint64_t memory : {20'000, 200'000, 1 << 20, 64 << 20}) {
      Random random(count + memory);
      std::vector<std::string> records = random_records(random, count);
      RecordSorter sorter(memory, scratch.path());
      std::string piece;
      for (const std::string& record : records) {
        piece += record;
        if (random() % 50 == 0) sorter.write(std::exchange(piece, ""));
      }
      sorter.write(piece);
      sorter.finish();
      std::ranges::stable_sort(records, {}, [](const std::string& record) {
        const SortPrefix place = SortPrefix::of(record.data());
        return std::tuple(place.contig < 0, place.contig, place.offset);
      });
      for (const std::string& record : records) {
        ASSERT_TRUE(sorter.next() == record) << count << " records in " << memory;
      }
      EXPECT_EQ(sorter.next(), "");
      EXPECT_EQ(sorter.next(), "");
      EXPECT_TRUE(is_empty(scratch.path()));
    }
  }
}

TEST(RecordSorter, UsesTheDiskOnlyForWhatDoesNotFit) {
  const TempDirectory scratch;
  Random random(1);
  const std::vector<std::string> records = random_records(random, 5000);
  for (const bool fits : {true, false}) {
    take_peak_scratch();
    RecordSorter sorter(fits ? 8 << 20 : 1 << 20, scratch.path());
    for (const std::string& record : records) sorter.write(record);
    sorter.finish();
    const std::uint64_t used = take_peak_scratch();
    EXPECT_EQ(used == 0, fits);
    EXPECT_LE(used, sorter.bytes());
  }
}

}  // namespace
}  // namespace kerrata::test
