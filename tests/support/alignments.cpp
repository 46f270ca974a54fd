#include "tests/support/alignments.hpp"

#include <htslib/sam.h>

#include <charconv>
#include <tuple>
#include <utility>

namespace kerrata::test {
namespace {

// Removes the text up to `end`, and returns it.
std::string_view take(std::string_view& text, char end) {
  const std::string_view taken = text.substr(0, text.find(end));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

SamRecord record_of(std::string_view line) {
  const auto take_field = [&]<class Field>(Field& field) {
    const std::string_view text = take(line, '\t');
    ASSERT_FALSE(text.empty());
    if constexpr (std::is_integral_v<Field>) {
      EXPECT_EQ(std::from_chars(text.begin(), text.end(), field).ptr, text.end()) << text;
    } else {
      field = text;
    }
  };
  SamRecord record;
  std::apply([&](auto&... fields) { (take_field(fields), ...); },
             std::tie(record.name, record.flags, record.contig, record.position, record.mapq,
                      record.cigar, record.mate_contig, record.mate_position,
                      record.template_length, record.bases, record.qualities));
  while (!line.empty()) {
    const std::string_view tag = take(line, '\t');
    record.tags.emplace(tag.substr(0, 2), tag.substr(5));
  }
  return record;
}

}  // namespace

std::string without_header(const std::string& sam) {
  std::size_t start = 0;
  while (start < sam.size() && sam[start] == '@') start = sam.find('\n', start) + 1;
  return sam.substr(start);
}

std::vector<std::vector<SamRecord>> records_by_read(const std::string& sam) {
  std::vector<std::vector<SamRecord>> reads;
  const std::string body = without_header(sam);
  for (std::string_view lines = body; !lines.empty();) {
    SamRecord record = record_of(take(lines, '\n'));
    if (reads.empty() || reads.back()[0].name != record.name) reads.emplace_back();
    reads.back().push_back(std::move(record));
  }
  return reads;
}

std::string decode(const std::filesystem::path& path, const std::filesystem::path& reference) {
  samFile* const file = sam_open(path.c_str(), "r");
  if (file == nullptr) return "not readable";
  if (!reference.empty()) hts_set_fai_filename(file, reference.c_str());
  sam_hdr_t* const header = sam_hdr_read(file);
  std::string sam = sam_hdr_str(header);
  bam1_t* const record = bam_init1();
  kstring_t line = KS_INITIALIZE;
  int result = 0;
  while ((result = sam_read1(file, header, record)) >= 0) {
    EXPECT_GT(sam_format1(header, record, &line), 0);
    sam.append(line.s).push_back('\n');
  }
  EXPECT_EQ(result, -1) << path;
  ks_free(&line);
  bam_destroy1(record);
  sam_hdr_destroy(header);
  sam_close(file);
  return sam;
}

std::vector<std::string> names_in_region(const std::filesystem::path& path,
                                         const std::string& region) {
  samFile* const file = sam_open(path.c_str(), "r");
  // Without the bases, CRAM looks for no reference.
  hts_set_opt(file, CRAM_OPT_REQUIRED_FIELDS, SAM_QNAME | SAM_RNAME | SAM_POS | SAM_CIGAR);
  sam_hdr_t* const header = sam_hdr_read(file);
  hts_idx_t* const index = sam_index_load(file, path.c_str());
  hts_itr_t* const query = index ? sam_itr_querys(index, header, region.c_str()) : nullptr;
  EXPECT_NE(query, nullptr) << path << ' ' << region;
  bam1_t* const record = bam_init1();
  std::vector<std::string> names;
  while (query && sam_itr_next(file, query, record) >= 0) names.emplace_back(bam_get_qname(record));
  bam_destroy1(record);
  hts_itr_destroy(query);
  hts_idx_destroy(index);
  sam_hdr_destroy(header);
  sam_close(file);
  return names;
}

void write_bam(const std::filesystem::path& path, const std::string& sam) {
  const std::string text = path.string() + ".sam";
  write_file(text, sam);
  samFile* const in = sam_open(text.c_str(), "r");
  samFile* const out = sam_open(path.c_str(), "wb");
  sam_hdr_t* const header = sam_hdr_read(in);
  bam1_t* const record = bam_init1();
  EXPECT_EQ(sam_hdr_write(out, header), 0);
  while (sam_read1(in, header, record) >= 0) EXPECT_GE(sam_write1(out, header, record), 0);
  bam_destroy1(record);
  sam_hdr_destroy(header);
  sam_close(in);
  sam_close(out);
}

std::string fastq_of(const std::vector<std::string>& reads) {
  std::string fastq;
  for (std::size_t i = 0; i < reads.size(); ++i) {
    fastq.append("@r").append(std::to_string(i)).append("\n").append(reads[i]).append("\n+\n");
    fastq.append(qualities_of(reads[i])).append("\n");
  }
  return fastq;
}

std::string qualities_of(const std::string& read) {
  std::string qualities = read;
  for (std::size_t at = 0; at < read.size(); ++at) qualities[at] = static_cast<char>('#' + at % 40);
  return qualities;
}

int expected_mapq(int differences, std::size_t ties, std::size_t runners_up) {
  if (ties > 1) return 0;
  const std::map<std::size_t, int> from = {{0, std::max(60 - 5 * differences, 25)},
                                           {1, 24},
                                           {2, 21},
                                           {4, 18},
                                           {8, 14},
                                           {16, 10},
                                           {32, 6},
                                           {64, 3}};
  return std::prev(from.upper_bound(runners_up))->second;
}

AlignDirectory::AlignDirectory(std::vector<std::string> contigs, const std::string& index_options)
    : contigs_(std::move(contigs)) {
  write_file(*this / "ref.fa", fasta_of(contigs_));
  EXPECT_TRUE(succeeded(shell("kerrata index ref.fa -o ref.idx " + index_options)));
}

std::string AlignDirectory::align(const std::string& arguments) const {
  Outcome outcome = shell("kerrata align ref.idx " + arguments);
  EXPECT_TRUE(succeeded(outcome)) << arguments;
  return std::move(outcome.out);
}

}  // namespace kerrata::test
