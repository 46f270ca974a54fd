#include "pipeline/build/reference.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <omp.h>

#include "io/reads/reference_reader.hpp"
#include "pipeline/progress.hpp"
#include "stages/text/text_builder.hpp"

namespace kerrata {
namespace {

using Append = std::function<void(std::string_view)>;

void add_fasta(const std::string& file, Source source, Alphabet alphabet, TextBuilder& text,
               const Append& append) {
  if (omp_get_max_threads() > 1 && is_compressed(*source)) {
    source = read_ahead(decompressed(std::move(source)));
  }
  ReferenceReader reader(std::move(source),
                         alphabet == Alphabet::kDna ? Residues::kDna : Residues::kProtein);
  if (!reader.next_contig()) throw Error(file + ": the file is empty: it has no FASTA record");
  do {
    text.begin_contig(reader.name(), reader.where());
    for (auto piece = reader.next_letters(); !piece.empty(); piece = reader.next_letters()) {
      append(piece);
    }
  } while (reader.next_contig());
  for (const std::string& warning : reader.source().warnings()) print_warning(warning);
}

void add_bytes(const std::string& file, const Source& source, TextBuilder& text,
               const Append& append) {
  text.begin_contig(std::filesystem::path(file).filename().string(), source->name());
  std::string buffer(256 << 10, ' ');
  while (const std::size_t count = source->read(buffer.data(), buffer.size())) {
    append({buffer.data(), count});
  }
}

}  // namespace

StageReader read_reference(const std::vector<std::string>& files, const OpenReference& open,
                           Alphabet alphabet, const std::filesystem::path& scratch,
                           const std::function<void(std::uint64_t)>& progress) {
  StageWriter output(scratch, "text", StageWriter::Storage::kScratch);
  TextBuilder text(alphabet, output, scratch, print_warning);
  const Append append = [&](std::string_view letters) {
    text.append(letters);
    progress(text.length());
  };
  for (const std::string& file : files) {
    alphabet == Alphabet::kBytes ? add_bytes(file, open(file), text, append)
                                 : add_fasta(file, open(file), alphabet, text, append);
  }
  if (text.length() == 0) {
    throw Error(
        fmt::format("{}: the reference is empty: it has no letters", fmt::join(files, ", ")));
  }
  text.finish();
  return output.read_back();
}

}  // namespace kerrata
