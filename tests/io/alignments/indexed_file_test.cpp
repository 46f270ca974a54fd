// The index that is made as a sorted file is written: htslib's queries against a scan.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "io/alignments/alignment_file.hpp"
#include "io/alignments/alignment_record.hpp"
#include "io/alignments/bam_indexer.hpp"
#include "tests/support/alignments.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

struct Span {
  std::int32_t contig;
  std::int32_t begin;
  std::int32_t end;
};

// Clusters around the start, 2^29 and the end of the last contig. Some cover several blocks.
std::vector<Span> random_spans(Random& random, std::int32_t longest) {
  constexpr std::int32_t kCluster = 200'000;
  std::vector<Span> spans = {{2, longest - 1, longest}};
  while (spans.size() < 3000) {
    const std::int32_t starts[] = {0, std::min(longest - kCluster, (1 << 29) - kCluster / 2),
                                   longest - kCluster};
    const std::int32_t length = between(random, 1, random() % 300 == 0 ? 100'000 : 150);
    const bool last = random() % 4 != 0;
    const std::int32_t begin =
        starts[last ? random() % 3 : 0] + between(random, 0, kCluster - length);
    spans.push_back({last ? 2 : 0, begin, begin + length});
  }
  std::ranges::sort(spans, {}, [](Span span) { return std::pair(span.contig, span.begin); });
  return spans;
}

// Each record is named by its number, and one with no place comes last.
std::string records_of(const std::vector<Span>& spans) {
  const std::string bases(100'016, 'A');
  const std::unique_ptr<RecordEncoder> encoder = make_bam_encoder();
  ByteBuffer out;
  for (std::size_t i = 0; i <= spans.size(); ++i) {
    const bool placed = i < spans.size();
    const std::string name = std::to_string(i) + std::string(16, '\0');
    const Cigar cigar(placed ? spans[i].end - spans[i].begin : 1);
    ReadFields read;
    read.name = name.c_str();
    read.bases = std::string_view(bases).substr(0, cigar.reference_length());
    Record record;
    record.read = &read;
    record.cigar = &cigar;
    record.flags = placed ? 0 : kUnaligned;
    if (placed) record.place = {spans[i].contig, spans[i].begin, 0};
    encoder->put(record, out);
  }
  return std::string(out.view());
}

void expect_queries_to_equal_a_scan(const std::string& ending, std::int32_t longest) {
  Random random(longest);
  const TempDirectory directory;
  const std::vector<Span> spans = random_spans(random, longest);
  SamHeader header("0", "test");
  header.sorted = true;
  header.contigs.add("c0", 200'000);
  header.contigs.add("c1", 1000);
  header.contigs.add("c2", longest);
  const bool cram = ending == ".crai";
  EXPECT_TRUE(cram || needs_csi(header.contigs) == (ending == ".csi"));
  const std::string path = directory / "sorted";
  Destination file(path);
  Destination index(path + ending);
  const auto sink =
      cram ? open_cram(file, header, {}, {1, 2}, &index) : open_bam(file, header, {}, &index);
  sink->write(records_of(spans));
  sink->finish();
  file.commit_with(index);

  EXPECT_EQ(names_in_region(path, "*"), std::vector{std::to_string(spans.size())});
  EXPECT_TRUE(names_in_region(path, "c1").empty());
  for (int query = 0; query < 30; ++query) {
    const Span near = query == 0 ? spans.back() : spans[random() % spans.size()];
    const std::int64_t begin = near.end - 1;
    const std::int64_t end = std::min<std::int64_t>(begin + between(random, 1, 20'000), longest);
    std::vector<std::string> expected;
    for (std::size_t i = 0; i < spans.size(); ++i) {
      if (spans[i].contig == near.contig && spans[i].begin < end && spans[i].end > begin) {
        expected.push_back(std::to_string(i));
      }
    }
    const std::string region = fmt::format("c{}:{}-{}", near.contig, begin + 1, end);
    EXPECT_EQ(names_in_region(path, region), expected) << region;
  }
}

TEST(IndexedFile, BaiServesUpTo2To29Bases) { expect_queries_to_equal_a_scan(".bai", 1 << 29); }

TEST(IndexedFile, CsiServesLongerContigs) {
  expect_queries_to_equal_a_scan(".csi", (1 << 29) + 1);
  expect_queries_to_equal_a_scan(".csi", INT32_MAX);
}

TEST(IndexedFile, CraiServesAnyContig) { expect_queries_to_equal_a_scan(".crai", 1 << 30); }

}  // namespace
}  // namespace kerrata::test
