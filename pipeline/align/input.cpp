#include "pipeline/align/input.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "io/error.hpp"

namespace kerrata {
namespace {

// Whether it can be opened, closed and opened again. Throws Error if it cannot be opened at all.
bool is_regular(const std::string& path) {
  if (path == "-") return false;
  if (access(path.c_str(), R_OK) != 0) {
    throw Error(fmt::format("{}: cannot open: {}", path, std::strerror(errno)));
  }
  return std::filesystem::is_regular_file(path);
}

}  // namespace

AlignInput::AlignInput(const AlignOptions& options, Progress& progress)
    : options_(options), progress_(progress), samples_(options.lanes.size()) {
  bool sizes_known = true;
  for (std::size_t number = 0; number < options.lanes.size(); ++number) {
    const Lane& lane = options.lanes[number];
    const bool sized = is_regular(lane.reads);
    const bool regular = (lane.mates.empty() || is_regular(lane.mates)) && sized;
    sizes_known &= sized;
    all_bytes_ = sizes_known ? all_bytes_ + std::filesystem::file_size(lane.reads) : 0;
    facts_.paired |= !lane.mates.empty();
    if (number == 0) {
      add_facts(*(source_ = open(0, options.reading.share)));
    } else if (regular) {
      add_facts(*open(number, {}));
    }
  }
}

std::shared_ptr<ReadSource> AlignInput::open(std::size_t number, Share share) const {
  const Lane& lane = options_.lanes[number];
  ReadOptions reading = options_.reading;
  reading.lane = number;
  reading.share = share;
  auto [reads, mates] = lane.mates.empty() ? std::pair(open_raw(lane.reads), Source())
                                           : open_abreast(lane.reads, lane.mates);
  return std::make_shared<ReadSource>(std::move(reads), std::move(mates), reading);
}

void AlignInput::add_facts(const ReadSource& source) {
  facts_.paired |= source.paired();
  facts_.fastq |= source.is_fastq();
  facts_.has_qualities |= source.is_fastq() || source.is_bam();
  facts_.header_lines += source.header_lines();
}

std::span<const Read> AlignInput::first_reads(LaneChunk& sample) {
  constexpr std::size_t kSample = 1 << 14;
  const Lane& lane = options_.lanes[0];
  if (is_regular(lane.reads) && (lane.mates.empty() || is_regular(lane.mates))) {
    sample.source = open(0, {});
    if (!sample.source->take(sample.reads, kSample)) return {};
  } else {
    if (!take(sample, kSample)) return {};
    held_ = sample;
  }
  return sample.reads.parse();
}

bool AlignInput::take(LaneChunk& chunk, std::size_t most) {
  if (held_) {
    chunk = *std::exchange(held_, std::nullopt);
    return true;
  }
  while (source_ && !source_->take(chunk.reads, most)) next_lane();
  chunk.source = source_;
  if (source_) bytes_read_ = earlier_bytes_ + source_->bytes_read();
  return source_ != nullptr;
}

// After bad input no further lane is opened, since that could wait for a pipe.
void AlignInput::next_lane() {
  std::ranges::copy(source_->warnings(), std::back_inserter(warnings_));
  earlier_bytes_ += source_->bytes_read();
  source_ = !source_->failed() && ++lane_ < options_.lanes.size()
                ? open(lane_, options_.reading.share)
                : nullptr;
}

void AlignInput::note_done(const LaneChunk& chunk, std::span<const Read> reads) {
  constexpr std::size_t kSampleBytes = 200'000;
  constexpr std::uint64_t kSmallInput = 16 << 20;  // reading ahead would skew the share too much
  QualitySample& sample = samples_[reads.front().lane];
  if (!sample.judged && chunk.source->is_fastq() && !options_.reading.phred64) {
    const std::lock_guard lock(sample_mutex_);
    for (const Read& read : reads) sample.qualities += read.qualities;
    if (sample.qualities.size() >= kSampleBytes) judge(sample);
  }
  const std::uint64_t done = reads_done_ += reads.size();
  if (!progress_.due()) return;
  std::optional<double> share;
  if (all_bytes_ > kSmallInput) {
    share = static_cast<double>(bytes_read_) / static_cast<double>(all_bytes_);
  }
  progress_.update(fmt::format("{} reads done", done), share);
}

void AlignInput::finish() {
  for (QualitySample& sample : samples_) judge(sample);
  for (const std::string& warning : warnings_) print_warning(warning);
}

void AlignInput::judge(QualitySample& sample) {
  const std::string qualities = std::exchange(sample.qualities, {});
  if (sample.judged.exchange(true) || !looks_like_phred64(qualities)) return;
  if (std::exchange(warned_of_qualities_, true)) return;
  print_warning("the qualities look like Phred+64; if they are, add --phred64");
}

}  // namespace kerrata
