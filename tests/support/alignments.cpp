#include "tests/support/alignments.hpp"

#include <htslib/sam.h>

#include <sstream>
#include <utility>

#include "io/alignments/alignment_record.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {

std::string without_header(const std::string& sam) {
  std::size_t start = 0;
  while (start < sam.size() && sam[start] == '@') start = sam.find('\n', start) + 1;
  return sam.substr(start);
}

std::vector<std::vector<SamRecord>> records_by_read(const std::string& sam) {
  std::vector<std::vector<SamRecord>> reads;
  std::istringstream lines(without_header(sam));
  std::istringstream fields;
  for (std::string line; std::getline(lines, line);) {
    fields.clear();
    fields.str(line);
    SamRecord record;
    fields >> record.name >> record.flags >> record.contig >> record.position >> record.mapq >>
        record.cigar >> record.mate_contig >> record.mate_position >> record.template_length >>
        record.bases >> record.qualities;
    EXPECT_FALSE(fields.fail()) << line;
    for (std::string tag; fields >> tag;) record.tags[tag.substr(0, 2)] = tag.substr(5);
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
    for (std::size_t at = 0; at < reads[i].size(); ++at) fastq += static_cast<char>('#' + at % 40);
    fastq += '\n';
  }
  return fastq;
}

int expected_mapq(int differences, std::size_t ties, std::size_t runners_up) {
  const std::map<std::size_t, int> from = {{0, std::max(60 - 5 * differences, 25)},
                                           {1, 24},
                                           {2, 21},
                                           {4, 18},
                                           {8, 14},
                                           {16, 10},
                                           {32, 6},
                                           {64, 3}};
  return ties > 1 ? 0 : std::prev(from.upper_bound(runners_up))->second;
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

Hit AlignDirectory::checked_hit(const SamRecord& record, const std::string& read) const {
  const bool reverse = record.flags & kReverse;
  const std::string bases = reverse ? reverse_complement_of(read) : read;
  const std::size_t contig = std::stoul(record.contig.substr(1));
  const std::string reference = contigs_.at(contig).substr(record.position - 1, read.size());
  std::string md;
  int mismatches = 0;
  int matches = 0;
  for (std::size_t at = 0; at < reference.size(); ++at, ++matches) {
    if (reference[at] == bases[at]) continue;
    md += std::to_string(std::exchange(matches, -1)) + reference[at];
    ++mismatches;
  }
  EXPECT_EQ(record.tags.at("MD"), md + std::to_string(matches));
  EXPECT_EQ(record.tags.at("NM"), std::to_string(mismatches));
  EXPECT_EQ(record.cigar, std::to_string(read.size()) + "M");
  EXPECT_EQ(record.bases, record.flags & kSecondary ? "*" : bases);
  std::uint64_t position = record.position - 1;
  for (std::size_t before = 0; before < contig; ++before) position += contigs_[before].size();
  return {position, reverse, mismatches};
}

}  // namespace kerrata::test
