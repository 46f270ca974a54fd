#include "pipeline/bowtie/references.hpp"

#include <fmt/core.h>

#include "io/bowtie/ebwt_writer.hpp"
#include "io/reads/reference_reader.hpp"
#include "pipeline/progress.hpp"

namespace kerrata::bowtie {
namespace {

void add_file(const std::string& file, EbwtWriter& writer) {
  ReferenceReader reader(open_raw(file), Residues::kDna, ReferenceReader::Names::kOptional);
  while (reader.next_contig()) {
    writer.begin_contig(reader.title());
    for (auto piece = reader.next_letters(); !piece.empty(); piece = reader.next_letters()) {
      writer.append(piece);
    }
  }
  for (const std::string& warning : reader.source().warnings()) print_warning(warning);
}

void write_ebwt(const EbwtRequest& request) {
  EbwtWriter writer(request.base);
  for (std::size_t i = 0; i < request.references.size(); ++i) {
    if (request.literal) {
      writer.begin_contig(std::to_string(i));
      writer.append(request.references[i]);
    } else {
      add_file(request.references[i], writer);
    }
  }
  const std::uint64_t dropped = writer.commit();
  if (dropped > 0 && !request.build.quiet) {
    print_warning(fmt::format("contigs with no A, C, G or T were dropped: {}", dropped));
  }
}

// The first two lines are Bowtie's defaults, for callers that expect them.
std::string summary_of(const ContigTable& table) {
  std::string text = "SA-Sample\t1 in 32\nFTab-Chars\t10\n";
  for (std::size_t i = 0; i < table.titles.size(); ++i) {
    text += fmt::format("Sequence-{}\t{}\t{}\n", i + 1, table.titles[i], table.lengths[i]);
  }
  return text;
}

}  // namespace

void build_ebwt(const EbwtRequest& request) {
  if (!request.literal) {
    std::vector<std::string> outputs;
    for (const auto part : EbwtNames::kParts) outputs.push_back(EbwtNames{request.base}.file(part));
    refuse_overwrites(outputs, request.references);
  }
  write_ebwt(request);
  open_companion(EbwtFiles(request.base), request.build);
}

void inspect_ebwt(const InspectRequest& request) {
  const EbwtFiles files(request.base);
  Destination output("-");
  std::string text;
  if (request.titles) {
    for (const std::string& title : files.table().titles) text.append(title).push_back('\n');
    output.write(text);
  } else if (request.summary) {
    output.write(summary_of(files.table()));
  } else {
    const Source fasta = files.fasta({.width = request.width});
    text.resize(InputWindow::kBytes);
    while (const std::size_t bytes = fasta->read(text.data(), text.size())) {
      output.write({text.data(), bytes});
    }
  }
  output.commit();
}

}  // namespace kerrata::bowtie
