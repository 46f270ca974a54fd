#include "pipeline/align/input.hpp"

#include <fmt/core.h>

namespace kerrata {
namespace {

std::uint64_t size_if_known(const std::string& path) {
  std::error_code failure;
  const std::uint64_t bytes = std::filesystem::file_size(path, failure);
  return failure ? 0 : bytes;
}

ReadSource open_reads(const AlignOptions& options) {
  if (options.mates.empty()) return {open_raw(options.reads), nullptr, options.reading};
  auto [reads, mates] = open_abreast(options.reads, options.mates);
  return {std::move(reads), std::move(mates), options.reading};
}

}  // namespace

AlignInput::AlignInput(const AlignOptions& options, Progress& progress)
    : progress_(progress),
      file_bytes_(size_if_known(options.reads)),
      source_(open_reads(options)),
      judged_(!source_.is_fastq() || options.reading.phred64) {}

void AlignInput::note_done(std::span<const Read> reads) {
  constexpr std::size_t kSampleBytes = 200'000;
  constexpr std::uint64_t kSmallFile = 16 << 20;  // reading ahead would skew the share too much
  if (!judged_) {
    const std::lock_guard lock(sample_mutex_);
    for (const Read& read : reads) sample_ += read.qualities;
    if (sample_.size() >= kSampleBytes) judge_qualities();
  }
  const std::uint64_t done = reads_done_ += reads.size();
  if (!progress_.due()) return;
  std::optional<double> share;
  if (file_bytes_ > kSmallFile) {
    share =
        std::min(static_cast<double>(source_.bytes_read()) / static_cast<double>(file_bytes_), 1.0);
  }
  progress_.update(fmt::format("{} reads done", done), share);
}

void AlignInput::finish() {
  judge_qualities();
  for (const std::string& warning : source_.warnings()) print_warning(warning);
}

void AlignInput::judge_qualities() {
  if (!judged_.exchange(true) && looks_like_phred64(sample_)) {
    print_warning("the qualities look like Phred+64; if they are, add --phred64");
  }
}

}  // namespace kerrata
