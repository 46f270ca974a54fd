#include <gtest/gtest.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <fstream>

#include "io/store/checksum.hpp"
#include "io/store/external_sorter.hpp"
#include "io/store/packed_array.hpp"
#include "io/store/raw_file.hpp"
#include "io/store/stage_files.hpp"
#include "tests/faults/write_faults.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

struct FullDisk {
  explicit FullDisk(int good_writes) {
    set_write_hook([good_writes]() mutable { return good_writes-- > 0 ? 0 : ENOSPC; });
  }
  ~FullDisk() { set_write_hook({}); }
};

TEST(StageFiles, KeepPackedValuesOfEveryWidth) {
  const TempDirectory directory;
  Random random(1);
  for (unsigned width = 1; width <= 57; ++width) {
    SCOPED_TRACE(width);
    std::vector<std::uint64_t> values(between(random, 5000, 12000));
    StageWriter output(directory.path(), "stage");
    PackedWriter writer(output.file("part"), width);
    for (std::uint64_t& value : values) writer.push(value = random() & low_bits(width));
    writer.finish();
    const StageReader reader(directory.path(), output.commit(false),
                             width % 2 == 0 ? Paging::kHuge : Paging::kSmall);
    const PackedArray array(reader.map("part").data(), width);
    for (std::size_t i = 0; i < values.size(); ++i) ASSERT_EQ(array[i], values[i]);
    std::vector<std::uint64_t> tail(values.size() - 3);
    read_packed(reader.open("part"), width, 3, tail);
    EXPECT_TRUE(std::equal(tail.begin(), tail.end(), values.begin() + 3));
  }
}

TEST(StageFiles, ArePaddedChecksummedAndVerified) {
  const TempDirectory directory;
  Random random(2);
  const std::string data = random_text(random, 2 * OutputFile::kBufferBytes + 5);
  StageWriter output(directory.path(), "stage");
  output.file("part").write(data.data(), 7);
  output.file("part").write(data.data() + 7, data.size() - 7);
  const StageReader reader(directory.path(), output.commit());
  EXPECT_EQ(reader.record().files.at(0).checksum, checksum_of(data + std::string(kFilePadding, 0)));
  EXPECT_EQ(reader.bytes("part"), data.size());
  EXPECT_NO_THROW(reader.verify());

  std::fstream(directory / "stage.part").seekp(3'000'000) << '!';
  EXPECT_THROW(reader.verify(), Error);
  resize_file(directory / "stage.part", 100);
  EXPECT_THROW(StageReader(directory.path(), reader.record()), Error);
}

TEST(StageFiles, LeaveNothingAfterAFailedWrite) {
  const TempDirectory directory;
  {
    const FullDisk full(0);
    StageWriter output(directory.path(), "stage");
    output.file("part").put(1);
    EXPECT_THROW(output.commit(), Error);
  }
  EXPECT_TRUE(is_empty(directory.path()));
}

// `shape` chooses uniform, few-valued, skewed or extreme words, or changed copies of one.
template <std::size_t Words>
void expect_sorted(std::size_t count, std::uint64_t memory, int shape) {
  SCOPED_TRACE(testing::Message() << Words << " words, " << count << " records in " << memory
                                  << " bytes, shape and seed " << shape);
  Random random(shape);
  std::vector<SortRecord<Words>> records(count);
  for (SortRecord<Words>& record : records) {
    for (std::uint64_t& word : record) {
      const std::uint64_t any = random();
      word = shape == 0 ? any : shape == 1 ? any % 5 : shape == 2 ? any >> any % 64 : -(any & 1);
      if (shape == 4) word = scramble(1) ^ (any >> 62 == 0 ? std::uint64_t{1} << any % 64 : 0);
    }
  }
  const TempDirectory scratch;
  ExternalSorter<Words> sorter(memory, scratch.path());
  sorter.push(std::span(records).first(count / 3));
  sorter.push(std::span(records).subspan(count / 3));
  EXPECT_EQ(sorter.size(), count);
  std::vector<SortRecord<Words>> sorted;
  for (auto piece = sorter.next(); !piece.empty(); piece = sorter.next()) {
    sorted.insert(sorted.end(), piece.begin(), piece.end());
  }
  std::sort(records.begin(), records.end());
  EXPECT_TRUE(sorted == records);
  EXPECT_TRUE(sorter.next().empty());
  EXPECT_TRUE(is_empty(scratch.path()));
}

TEST(ExternalSorter, SortsInMemoryAndOnDisk) {
  for (int shape = 0; shape < 5; ++shape) {
    for (const std::size_t count : {0, 1, 30, 70'000}) {
      for (const std::uint64_t memory : {0, 64 << 20}) {
        take_peak_scratch();
        expect_sorted<2>(count, memory, shape);
        expect_sorted<3>(count, memory, shape);
        expect_sorted<5>(count, memory, shape);
        EXPECT_EQ(take_peak_scratch() > 0, memory == 0 && count > 1);
      }
    }
  }
}

TEST(ExternalSorter, MergesMoreRunsThanFitInMemory) {
  expect_sorted<5>(500'000, 0, 0);
  expect_sorted<5>(500'000, 0, 3);
}

// STXXL speaks at exit if it has set up its default disk.
TEST(ExternalSorter, PrintsNothingUpToTheExit) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto sort_on_disk = [] {
    expect_sorted<2>(70'000, 0, 0);
    std::exit(0);
  };
  EXPECT_EXIT(sort_on_disk(), testing::ExitedWithCode(0), "^$");
}

TEST(ExternalSorter, TurnsAFullDiskIntoAnError) {
  for (const int good_writes : {0, 3, 50}) {
    const FullDisk full(good_writes);
    EXPECT_THROW(expect_sorted<5>(500'000, 0, 0), Error) << good_writes;
  }
}

}  // namespace
}  // namespace kerrata::test
