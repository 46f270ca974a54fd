#include "io/bowtie/ebwt_files.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "io/error.hpp"
#include "io/store/checksum.hpp"
#include "io/store/raw_file.hpp"

namespace kerrata::bowtie {
namespace {

bool is_there(const std::string& file) {
  std::error_code ignored;
  return std::filesystem::exists(file, ignored);
}

EbwtNames locate(const std::string& base) {
  std::vector<std::string> places = {base};
  if (const char* const folder = std::getenv("BOWTIE_INDEXES")) {
    places.push_back(fmt::format("{}/{}", folder, base));
  }
  for (const std::string& place : places) {
    for (const bool large : {false, true}) {
      if (EbwtNames names{place, large}; is_there(names.file("1"))) return names;
    }
  }
  for (const std::string& place : places) {
    for (const std::string& file : {place + ".1.bt2", place + ".1.bt2l"}) {
      if (is_there(file)) advise_rebuild(file, "is part of an index of Bowtie 2");
    }
  }
  // miRDeep2 looks for the first words, which are Bowtie's.
  throw Error(fmt::format("Could not locate a Bowtie index: there is no {}.1.ebwt{}", base,
                          places.size() > 1 ? ", here or under $BOWTIE_INDEXES" : ""));
}

}  // namespace

EbwtFiles::MappedPart::MappedPart(const EbwtNames& names, std::string_view part, Paging paging) {
  const std::string name = names.file(part);
  if (!is_there(name)) advise_rebuild(name, "is missing, as after Bowtie's --noref");
  const RawFile file(name, RawFile::Mode::kRead);
  if (file.size() == 0) return;
  bytes_ = {reinterpret_cast<const char*>(mapping_.emplace(file, paging).data()), file.size()};
}

EbwtFiles::EbwtFiles(const std::string& base)
    : names_(locate(base)),
      bases_(names_, "4", Paging::kHuge),
      table_(
          parse_ebwt(names_, {MappedPart(names_, "1", Paging::kSmall).bytes(),
                              MappedPart(names_, "3", Paging::kSmall).bytes(), bases_.bytes()})) {}

Source EbwtFiles::fasta(FastaStyle style) const {
  return fasta_of(names_.base, table_, bases_.bytes(), style);
}

std::uint64_t EbwtFiles::fingerprint() const {
  Checksum sum;
  const std::uint64_t counts[] = {table_.bases, table_.lengths.size()};
  sum.add(counts, sizeof counts);
  sum.add(table_.lengths.data(), table_.lengths.size() * sizeof(std::uint64_t));
  sum.add(table_.fragments.data(), table_.fragments.size() * sizeof(Fragment));
  sum.add(bases_.bytes().data(), bases_.bytes().size());
  return sum.value();
}

}  // namespace kerrata::bowtie
