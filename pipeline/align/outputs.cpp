#include "pipeline/align/outputs.hpp"

#include <fmt/core.h>

#include "io/alignments/alignment_file.hpp"
#include "io/alignments/bam_indexer.hpp"
#include "io/reads/letters.hpp"
#include "pipeline/align/report.hpp"
#include "pipeline/align/sorting_sink.hpp"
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

std::string index_ending(AlignmentFormat format, const Contigs& contigs) {
  if (format == AlignmentFormat::kCram) return ".crai";
  return needs_csi(contigs) ? ".csi" : ".bai";
}

std::vector<std::string> output_paths(const AlignOptions& options) {
  std::vector<std::string> paths = {options.output};
  if (!options.unaligned.empty()) paths.push_back(options.unaligned);
  if (!options.counts.empty()) paths.push_back(options.counts);
  for (const std::string& path : stats_paths(options.stats)) paths.push_back(path);
  return paths;
}

SamHeader make_header(const AlignOptions& options, const TextView& text, const InputFacts& reads) {
  SamHeader header(options.version, options.command_line);
  header.sorted = options.sort;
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
  const std::string kept = options.keep_tags ? reads.header_lines : "";
  for (const Lane& lane : options.lanes) {
    if (lane.read_group) header.add_lines("RG", lane.read_group->line);
  }
  if (!options.has_read_groups()) header.add_lines("RG", kept);
  header.add_lines("PG", kept);
  return header;
}

}  // namespace

void AlignOutputs::check_paths(const AlignOptions& options) {
  std::vector<std::string> outputs = output_paths(options);
  if (options.sort && options.output != "-") {
    for (const char* ending : {".bai", ".csi", ".crai"}) outputs.push_back(options.output + ending);
  }
  std::vector<std::string> inputs = options.read_files();
  inputs.push_back(options.index);
  refuse_overwrites(outputs, inputs);
}

AlignOutputs::AlignOutputs(const AlignOptions& options, const StageReader& text,
                           const InputFacts& reads, const MemoryShares& memory, Progress& progress)
    : options_(options),
      format_(options.format.value_or(format_by_extension(options.output))),
      header_(make_header(options, TextView(text), reads)),
      encoder_(format_ == AlignmentFormat::kSam ? make_sam_encoder(header_.contigs)
                                                : make_bam_encoder()) {
  for (const std::string& path : output_paths(options)) files_.emplace_back(path);
  if (format_ != AlignmentFormat::kSam && files_[0].is_terminal()) {
    throw UsageError(
        "BAM and CRAM are binary, and are not written to a terminal; give -o FILE or a pipe");
  }
  const bool is_sam = format_ == AlignmentFormat::kSam;
  if (options.sort && !is_sam && !files_[0].folder().empty()) {
    index_.emplace(options.output + index_ending(format_, header_.contigs));
  }
  sinks_.push_back(open_records(text));
  if (options.sort) {
    if (is_sam) encoder_ = with_sort_prefixes(std::move(encoder_));
    const SortingSink::Setup setup{memory.sorting, scratch(), options.threads, is_sam};
    sinks_[0] = std::make_unique<SortingSink>(std::move(sinks_[0]), setup, progress);
  }
  if (!options.unaligned.empty()) {
    sinks_.push_back(open_by_extension(files_[1], options.unaligned, options.compression));
  }
}

// Sorted runs and reads that are set aside are larger than the output, so its disk is likelier to
// hold them than /tmp is.
std::filesystem::path AlignOutputs::scratch() const {
  if (!options_.scratch.empty()) return options_.scratch;
  return files_[0].folder().empty() ? temporary_folder() : files_[0].folder();
}

std::unique_ptr<ByteSink> AlignOutputs::open_records(const StageReader& stage) {
  Destination& file = files_[0];
  ByteSink* const index = index_ ? &*index_ : nullptr;
  if (format_ == AlignmentFormat::kBam) return open_bam(file, header_, options_.compression, index);
  if (format_ == AlignmentFormat::kCram) {
    // samtools reads a reference's U as N, and would decode each T that matches one so.
    if (stage.facts<SpellingFacts>().uracil)
      return open_cram(file, header_, {}, options_.compression, index);
    const auto letters = [text = TextView(stage)](std::size_t contig, std::uint64_t offset,
                                                  std::uint64_t count, std::string& out) {
      const std::uint64_t begin = text.contig_begin(contig) + offset;
      text.append_letters(begin, begin + count, out);
    };
    return open_cram(file, header_, letters, options_.compression, index);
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

void AlignOutputs::commit(const AlignStatistics& statistics, const TextView& text) {
  for (const auto& sink : sinks_) sink->finish();
  std::vector<std::string> texts;
  if (!options_.counts.empty()) texts.push_back(counts_table(statistics, text));
  if (!options_.stats.empty()) {
    std::ranges::move(stats_contents(options_.stats, statistics), std::back_inserter(texts));
  }
  for (std::size_t i = 0; i < texts.size(); ++i) files_[sinks_.size() + i].write(texts[i]);
  // The alignments come last: workflows take their presence to mean that all is done.
  for (std::size_t file = 1; file < files_.size(); ++file) {
    if (file < sinks_.size() || !texts[file - sinks_.size()].empty()) files_[file].commit();
  }
  commit_alignments();
}

void AlignOutputs::commit_alignments() {
  if (!index_) return files_[0].commit();
  if (format_ == AlignmentFormat::kBam) {
    // Readers would take an old index of the other kind for this file's.
    std::error_code ignored;
    std::filesystem::remove(options_.output + (needs_csi(header_.contigs) ? ".bai" : ".csi"),
                            ignored);
  }
  files_[0].commit_with(*index_);
}

}  // namespace kerrata
