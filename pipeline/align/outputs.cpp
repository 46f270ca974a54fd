#include "pipeline/align/outputs.hpp"

#include <fmt/core.h>

#include "io/alignments/alignment_file.hpp"
#include "io/reads/letters.hpp"
#include "pipeline/align/report.hpp"
#include "pipeline/progress.hpp"
#include "stages/text/spelling.hpp"

namespace kerrata {
namespace {

AlignmentFormat format_by_extension(std::string_view name) {
  const Endings endings(name);
  if (!endings.compression.empty()) return AlignmentFormat::kSam;
  if (endings.format == ".BAM") return AlignmentFormat::kBam;
  return endings.format == ".CRAM" ? AlignmentFormat::kCram : AlignmentFormat::kSam;
}

std::vector<std::string> output_paths(const AlignOptions& options, bool paired) {
  std::vector<std::string> paths = {options.output};
  if (!options.unaligned.empty()) paths.push_back(options.unaligned);
  for (const std::string& path : stats_paths(options.stats, paired)) paths.push_back(path);
  return paths;
}

SamHeader make_header(const AlignOptions& options, const TextView& text, const ReadSource& reads) {
  SamHeader header(options.version, options.command_line);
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
  const std::string kept = options.keep_tags ? reads.header_lines() : "";
  header.add_lines("RG", options.read_group ? options.read_group->line : kept);
  header.add_lines("PG", kept);
  return header;
}

}  // namespace

void AlignOutputs::check_paths(const AlignOptions& options) {
  refuse_overwrites(output_paths(options, true), {options.index, options.reads, options.mates});
}

AlignOutputs::AlignOutputs(const AlignOptions& options, const StageReader& text,
                           const ReadSource& reads)
    : options_(options),
      format_(options.format.value_or(format_by_extension(options.output))),
      header_(make_header(options, TextView(text), reads)),
      encoder_(format_ == AlignmentFormat::kSam ? make_sam_encoder(header_.contigs)
                                                : make_bam_encoder()) {
  for (const std::string& path : output_paths(options, reads.paired())) files_.emplace_back(path);
  if (format_ != AlignmentFormat::kSam && files_[0].is_terminal()) {
    throw UsageError(
        "BAM and CRAM are binary, and are not written to a terminal; give -o FILE or a pipe");
  }
  sinks_.push_back(open_records(files_[0], text));
  if (!options.unaligned.empty()) {
    sinks_.push_back(open_by_extension(files_[1], options.unaligned, options.compression));
  }
}

std::unique_ptr<ByteSink> AlignOutputs::open_records(Destination& file,
                                                     const StageReader& stage) const {
  if (format_ == AlignmentFormat::kBam) return open_bam(file, header_, options_.compression);
  if (format_ == AlignmentFormat::kCram) {
    // samtools reads a reference's U as N, and would decode each T that matches one so.
    if (stage.facts<SpellingFacts>().uracil)
      return open_cram(file, header_, {}, options_.compression);
    const auto letters = [text = TextView(stage)](std::size_t contig, std::uint64_t offset,
                                                  std::uint64_t count, std::string& out) {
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
