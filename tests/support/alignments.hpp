// Runs `kerrata align` on a small reference, and reads its records back.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "tests/support/program.hpp"
#include "tests/support/test_index.hpp"

namespace kerrata::test {

struct SamRecord {
  std::string name;
  unsigned flags = 0;
  std::string contig;
  std::int64_t position = 0;  // from 1
  int mapq = 0;
  std::string cigar;
  std::string mate_contig;
  std::int64_t mate_position = 0;
  std::int64_t template_length = 0;
  std::string bases;
  std::string qualities;
  std::map<std::string, std::string> tags;  // values without their types
};

// The lines of SAM text that are not its header.
std::string without_header(const std::string& sam);
// The records of each read, or pair, in order.
std::vector<std::vector<SamRecord>> records_by_read(const std::string& sam);
// A file's header and records as htslib prints them.
std::string decode(const std::filesystem::path& path, const std::filesystem::path& reference = "");
// The names of the records that htslib finds in a region, through the file's index.
std::vector<std::string> names_in_region(const std::filesystem::path& path,
                                         const std::string& region);
// Has htslib write SAM text as BAM.
void write_bam(const std::filesystem::path& path, const std::string& sam);
// The reads as FASTQ, named r0, r1 and so on.
std::string fastq_of(const std::vector<std::string>& reads);
// Those that fastq_of() gives a read.
std::string qualities_of(const std::string& read);
// Of a contig that fasta_of() has named.
inline std::size_t contig_number(const std::string& name) { return std::stoul(name.substr(1)); }

// The documented MAPQ of a primary hit, one of `ties` in its stratum.
int expected_mapq(int differences, std::size_t ties, std::size_t runners_up);

// A directory with ref.fa and its index, ref.idx.
class AlignDirectory : public TempDirectory {
 public:
  explicit AlignDirectory(std::vector<std::string> contigs, const std::string& index_options = "");

  const std::vector<std::string>& contigs() const { return contigs_; }
  Outcome shell(const std::string& script) const { return run_shell(path(), script); }
  // The output of `kerrata align ref.idx ARGUMENTS`, which is expected to succeed.
  std::string align(const std::string& arguments) const;

 private:
  std::vector<std::string> contigs_;
};

}  // namespace kerrata::test
