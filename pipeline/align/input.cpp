#include "pipeline/align/input.hpp"

#include <fmt/core.h>

namespace kerrata {
namespace {

class CountedSource : public ByteSource {
 public:
  CountedSource(Source source, std::atomic<std::uint64_t>& count)
      : ByteSource(source->name()), source_(std::move(source)), count_(count) {}

 private:
  std::size_t produce(char* data, std::size_t most) override {
    const std::size_t bytes = source_->read(data, most);
    count_ += bytes;
    return bytes;
  }

  Source source_;
  std::atomic<std::uint64_t>& count_;
};

std::uint64_t size_if_known(const std::string& path) {
  std::error_code failure;
  const std::uint64_t bytes = std::filesystem::file_size(path, failure);
  return failure ? 0 : bytes;
}

ReadSource open_counted(const AlignOptions& options, std::atomic<std::uint64_t>& count) {
  Source reads = std::make_unique<CountedSource>(open_raw(options.reads), count);
  return {std::move(reads), options.mates.empty() ? nullptr : open_raw(options.mates),
          options.reading};
}

}  // namespace

AlignInput::AlignInput(const AlignOptions& options, Progress& progress)
    : progress_(progress),
      file_bytes_(size_if_known(options.reads)),
      source_(open_counted(options, bytes_read_)),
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
    share = std::min(static_cast<double>(bytes_read_) / static_cast<double>(file_bytes_), 1.0);
  }
  progress_.update(fmt::format("{} reads done", done), share);
}

void AlignInput::judge_qualities() {
  if (judged_.exchange(true)) return;
  Read sample;
  sample.qualities = sample_;
  if (looks_like_phred64({&sample, 1})) {
    print_warning("the qualities look like Phred+64; if they are, add --phred64");
  }
}

}  // namespace kerrata
