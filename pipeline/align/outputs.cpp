#include "pipeline/align/outputs.hpp"

#include <fmt/core.h>

#include "io/alignments/alignment_file.hpp"
#include "io/reads/letters.hpp"
#include "pipeline/align/report.hpp"
#include "pipeline/progress.hpp"

namespace kerrata {
namespace {

AlignmentFormat format_by_extension(std::string name) {
  for (char& letter : name) letter = upper_case(letter);
  if (name.ends_with(".BAM")) return AlignmentFormat::kBam;
  return name.ends_with(".CRAM") ? AlignmentFormat::kCram : AlignmentFormat::kSam;
}

std::vector<std::string> output_paths(const AlignOptions& options) {
  std::vector<std::string> paths = {options.output};
  if (!options.unaligned.empty()) paths.push_back(options.unaligned);
  const bool paired = !options.mates.empty() || options.reading.interleaved;
  for (const std::string& path : stats_paths(options.stats, paired)) paths.push_back(path);
  return paths;
}

SamHeader make_header(const AlignOptions& options, const TextView& text, const ReadSource& reads) {
  SamHeader header{{}, "", options.version, options.command_line};
  bool warned = false;
  for (std::uint64_t contig = 0; contig < text.contig_count(); ++contig) {
    const std::string_view name = text.contig_name(contig);
    header.contigs.add(name, text.contig_length(contig));
    if (warned || sam_allows_contig_name(name)) continue;
    print_warning(fmt::format(
        "SAM forbids contig names like {}; they are kept, but other tools may refuse them",
        quoted_text(name)));
    warned = true;
  }
  if (options.read_group) {
    header.read_groups = options.read_group->line + "\n";
  } else if (options.keep_tags) {
    header.read_groups = reads.read_groups();
  }
  return header;
}

}  // namespace

void AlignOutputs::check_paths(const AlignOptions& options) {
  refuse_overwrites(output_paths(options), {options.index, options.reads, options.mates});
}

AlignOutputs::AlignOutputs(const AlignOptions& options, const TextView& text,
                           const ReadSource& reads)
    : options_(options),
      format_(options.format.value_or(format_by_extension(options.output))),
      header_(make_header(options, text, reads)),
      encoder_(binary() ? make_bam_encoder() : make_sam_encoder(header_.contigs)) {
  for (const std::string& path : output_paths(options)) files_.emplace_back(path);
  sinks_.push_back(open_records(files_[0], text));
  if (!options.unaligned.empty()) {
    sinks_.push_back(open_by_extension(files_[1], options.unaligned, options.compression));
  }
}

std::unique_ptr<ByteSink> AlignOutputs::open_records(Destination& file,
                                                     const TextView& text) const {
  if (format_ == AlignmentFormat::kBam) return open_bam(file, header_, options_.compression);
  if (format_ == AlignmentFormat::kCram) {
    const auto letters = [&text](std::size_t contig, std::uint64_t offset, std::uint64_t count,
                                 std::string& out) {
      const std::uint64_t begin = text.contig_begin(contig) + offset;
      text.append_letters(begin, begin + count, out);
    };
    return open_cram(file, header_, letters, options_.compression);
  }
  std::unique_ptr<ByteSink> sink = open_by_extension(file, options_.output, options_.compression);
  sink->write(header_.text());
  return sink;
}

std::vector<ByteSink*> AlignOutputs::sinks() const {
  std::vector<ByteSink*> sinks;
  for (const auto& sink : sinks_) sinks.push_back(sink.get());
  return sinks;
}

void AlignOutputs::commit(const AlignStatistics& statistics) {
  for (const auto& sink : sinks_) sink->finish();
  if (!options_.stats.empty()) {
    std::size_t file = sinks_.size();
    for (const std::string& text : stats_contents(options_.stats, statistics))
      files_[file++].write(text);
  }
  // The alignments come last: workflows take their presence to mean that all is done.
  for (std::size_t file = files_.size(); file-- > 0;) files_[file].commit();
}

}  // namespace kerrata
